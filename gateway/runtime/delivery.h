/* delivery.h - one leased message on its way to a peer, and the source that supplies them.
 * A long message's parts go one after the other, so that it can resume at any of them. */
#pragma once
#include "gateway/runtime/agent.h"

/* The messages that are queued for the outlet's peer, tenants in turn. */
extern const struct source peer_queue;

struct delivery {
    const struct leased_message *leased;
    struct attempt attempt; /* the transport may set `detail` and `transliterated` */
    int64_t started_ms;     /* of the latest call of `deliver`, on the steady clock */
    union {                 /* the transport's own */
        void *pointer;
        uint64_t number;
    } tag;

    TAILQ_ENTRY(delivery) entry; /* in the outlet's lists */
    struct batch *batch;         /* private, with the rest */
    bool under_way;
};

/* As delivery_sent, for parts that are not the last, when the transport goes on by itself. */
void delivery_note_sent(struct delivery *delivery, size_t parts, const char *remote_id);

/* Each of these answers one call of `deliver`, and may free the delivery. */

/* The peer has taken so many parts. `remote_id` is what its receipt for them will be known by, or
 * NULL when none will come. `deliver` is called again if parts are left. */
void delivery_sent(struct delivery *delivery, size_t parts, const char *remote_id);
/* CAUSE_NETWORK blames the way, which costs a retry unless the route has another way. Other causes
 * are about the message or its recipient, but for CAUSE_POSTPONED, which costs nothing. */
void delivery_failed(struct delivery *delivery, enum cause cause, const char *detail);
/* The peer asks us to slow down: the outlet rests, and all that waits goes back to the queue. */
void delivery_throttled(struct delivery *delivery, int64_t rest_ms, const char *detail);
/* The peer has not answered. That counts against it, but costs the message no retry. */
void delivery_timed_out(struct delivery *delivery, const char *detail);
