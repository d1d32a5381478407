/* pace.h - a limit of so many a second. */
#pragma once
#include <stddef.h>
#include <stdint.h>

struct pace {    /* zeroed at first */
    double rate; /* a second, and may be a fraction; 0: no limit */
    double allowance;
    int64_t at_ms;
};

/* Both give 0 when so many may go now, and count them; otherwise how long to wait. */

/* For what we send, which is spread evenly, since a peer may count its seconds from any moment. */
int64_t pace_send(struct pace *pace, size_t count, int64_t now_ms);
/* For what we receive, of which a second's worth may come at once. */
int64_t pace_admit(struct pace *pace, size_t count, int64_t now_ms);
