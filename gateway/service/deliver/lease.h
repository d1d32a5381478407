/* lease.h - taking out a lease on messages, and giving it back. */
#pragma once
#include "gateway/model/peer.h"
#include "gateway/service/deliver/leased_message.h"

/* What one lease covers: a call's messages, some for a peer, or a line on which a telephone
 * has called us. */
struct lease {
    int64_t id;
    struct subscriber line;       /* for a call */
    struct leased_message *items; /* in order; all for one channel, target and box */
    size_t count;
};

/* Few enough that other writes are not kept waiting while they are taken. */
enum { LEASE_CALLS_MAX = 64 };

struct call_room {
    size_t calls;      /* up to LEASE_CALLS_MAX */
    size_t slow_calls; /* how many of them may be speech or fax */
};

/* As many calls as there is room for in a group of lines. Tenants take turns, and *last_tenant_id
 * is the one that was served last. *more says that it is worth asking again at once. */
size_t lease_take_calls(struct service *service, const char *group, int *last_tenant_id,
                        struct lease *out, struct call_room room, bool *more);
/* Up to `limit` messages for any peer but a group of lines. True when more may be waiting. */
bool lease_take_queue(struct service *service, const struct peer *peer, int *last_tenant_id,
                      size_t limit, struct lease *out);
/* Keeps deliveries off a line that is talking to us; false when it is already leased. */
bool lease_hold_line(struct service *service, const char *number, struct lease *out);

enum lease_end {
    LEASE_ENDED,
    LEASE_FRUITLESS, /* the call achieved nothing: a backlog must not redial at once */
    LEASE_RESTED,    /* a line's rest is over */
};

struct lease_ending {
    int64_t id;
    enum lease_end how;
};

/* Messages that were not settled go back to their queues, unless their batch has stopped. */
void lease_return(struct service *service, const struct lease_ending *endings, size_t count);
void lease_clear(struct lease *lease);
