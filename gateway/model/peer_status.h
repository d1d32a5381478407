/* peer_status.h - how the peers are, by the word of all processes and the outcomes of attempts. */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "gateway/model/peer.h"

struct peer_status {
    struct peer peer;
    bool reported;                 /* some live process knows of it */
    bool reachable;                /* and one of them can give it messages */
    char error[PEER_ERROR_SIZE];   /* what such a process says is wrong now */
    int failures;                  /* attempts in a row that failed through its fault */
    char failure[PEER_ERROR_SIZE]; /* the latest of them, which is kept once it works again... */
    int64_t failed_ms;             /* ...with its time */
    int64_t probe_ms;              /* when it may next be tried, while it is failing */
};

struct peer_statuses {
    struct peer_status *items;
    size_t count;
};

enum peer_condition { PEER_UP, PEER_FAILING, PEER_DOWN, PEER_CONDITION_COUNT };
extern const char *const peer_condition_names[PEER_CONDITION_COUNT];

/* NULL when nothing is known of it. */
struct peer_status *peer_status_find(const struct peer_statuses *all, const struct peer *peer);
/* The same, but it is added if need be, which moves the others. */
struct peer_status *peer_status_add(struct peer_statuses *all, const struct peer *peer);
/* The status may be NULL. A peer is failing after so many failures in a row. */
enum peer_condition peer_status_condition(const struct peer_status *status, int failures_max);
