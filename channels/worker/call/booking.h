/* booking.h - the place of a spoken or fax call in its group of lines, from its lease to its end.
 * Such a call is slow to prepare and long, so it holds no channel until it is ready, then has the
 * first that is free, and a group takes only so many of them. */
#pragma once
#include <stdbool.h>
#include <sys/queue.h>

enum booking_state { BOOKING_PREPARING, BOOKING_READY, BOOKING_DIALLED };

struct booking {
    TAILQ_ENTRY(booking) link;
    const char *group;
    enum booking_state state;
    /* Either of these may end the booking, but no other. */
    void (*offer)(struct booking *booking);   /* it is ready, and a channel may be free */
    void (*abandon)(struct booking *booking); /* it is not dialled, and the worker stops */
};
