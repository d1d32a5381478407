/* presence.h - what this process knows of its peers' health. The heartbeat publishes it, and a
 * peer is up while any live process says so. */
#pragma once
#include <jansson.h>
#include <sys/queue.h>

#include "gateway/model/peer.h"

struct health { /* zeroed before it is asked for */
    bool up;    /* it can be given messages */
    char error[PEER_ERROR_SIZE];
    json_t *details; /* NULL, or a new object for operators. Each change to it costs a write */
};

struct presence {
    const struct peer *peer;
    void (*report)(const struct presence *presence, struct health *health);
    LIST_ENTRY(presence) entry; /* private */
};

/* The presence is borrowed until it is removed. */
void presence_add(struct presence *presence);
void presence_remove(struct presence *presence);
/* Has a change published now, and not at the next beat. */
void presence_changed(void);

/* For the heartbeat: an array of {kind, name, up, error, details}, and whom to tell of changes. */
json_t *presence_snapshot(void);
void presence_watch(void (*changed)(void *arg), void *arg);
