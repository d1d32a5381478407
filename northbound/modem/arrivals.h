/* arrivals.h - commits the texts and reports that one modem receives, and only then lets the
 * dialogue delete them. */
#pragma once
#include <sys/queue.h>

#include "northbound/modem/line.h"
#include "northbound/north.h"

enum { ARRIVALS_UNSTORED_MAX = 10000 };

struct arrivals {
    const struct north *north;
    struct modem_line *line;
    STAILQ_HEAD(, arrival) uncommitted; /* which the modem no longer has, to be tried again */
    size_t count;
    struct event *retry;
};

void arrivals_init(struct arrivals *arrivals, const struct north *north, struct modem_line *line);
void arrivals_take(struct arrivals *arrivals, const struct modem_arrival *given);
/* After the runners have ended. */
void arrivals_clear(struct arrivals *arrivals);
