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
    /* Either of these may end the booking, but no other. */
    void (*offer)(struct booking *booking);   /* it is ready, and a channel may be free */
    void (*abandon)(struct booking *booking); /* it is not dialled, and the worker stops */
};
