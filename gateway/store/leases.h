/* leases.h - who may call a line or deliver some messages, and until when. */
#pragma once
#include "gateway/store/queues.h"

/* Returns the lease's id, or 0 when the line already has one. `what` has no line for a peer's
 * queue, and no queue for a call that the telephone made, which displaces a rest. */
int64_t store_open_lease(struct store *store, const struct call_request *what, const char *holder,
                         int64_t for_ms);
void store_lease_messages(struct store *store, int64_t lease_id, const struct messages *messages);

/* Takes an array of ids, and returns the array of those that still stood. */
json_t *store_renew_leases(struct store *store, const json_t *ids, int64_t for_ms);

/* Puts back the messages that it still has, and says what it was for; false when it is gone.
 * Follow with store_close_lease. */
bool store_empty_lease(struct store *store, int64_t lease_id, struct call_request *what);
/* Its line stays out of use for rest_ms. */
void store_close_lease(struct store *store, int64_t lease_id, int64_t rest_ms);

struct expired_lease {
    int64_t id;
    char holder[NAME_SIZE]; /* "" when it was only a rest */
};

size_t store_expired_leases(struct store *store, struct expired_lease *out, size_t limit);
/* Has its long texts start again. A telephone may have got one's end already, and would keep a
 * second end by itself, to join to a later text. */
void store_forget_parts_sent(struct store *store, int64_t lease_id);
