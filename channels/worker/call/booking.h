/* booking.h - a spoken or fax call, from its lease to its end. Such a call is slow to prepare, so
 * it holds no channel until it is ready, and then gets the first that is free. It is also long, so
 * a group of lines takes only so many bookings at once. */
#pragma once
#include <stdbool.h>
#include <sys/queue.h>

enum booking_state { BOOKING_PREPARING, BOOKING_READY, BOOKING_DIALLED };

struct booking {
    TAILQ_ENTRY(booking) entry;
    const char *group;
    enum booking_state state;
    /* A callback may free this booking, but no other in the list. */
    void (*offer)(struct booking *booking);   /* dial now, if a channel is free */
    void (*abandon)(struct booking *booking); /* the worker is stopping: do not dial */
};
