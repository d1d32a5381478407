/* leases.h - who may call a line or deliver some messages, and until when. */
#pragma once
#include "gateway/store/queues.h"

/* Gives each lease's id, or 0 when the line already has one. For a peer's queue, `what` has no
 * line. For a call that the telephone made it has no queue, and a resting line can be leased. No
 * line may stand twice. */
void store_open_leases(struct store *store, const struct call_request *what, size_t count,
                       const char *holder, int64_t for_ms, int64_t *ids);
void store_lease_messages(struct store *store, int64_t lease_id, const struct messages *messages);

/* Lists in `renewed` those that had not been taken back, and returns how many they are. */
size_t store_renew_leases(struct store *store, const int64_t *ids, size_t count, int64_t for_ms,
                          int64_t *renewed);

/* Puts back the messages that they still have, and says what each was for, which is nothing if it
 * is gone. Returns, locked, those of the messages whose batch is not running. Follow with
 * store_close_lease. */
struct messages store_empty_leases(struct store *store, const int64_t *ids, size_t count,
                                   struct call_request *what);
/* Its line stays out of use for rest_ms. */
void store_close_lease(struct store *store, int64_t lease_id, int64_t rest_ms);

struct expired_lease {
    int64_t id;
    char holder[NAME_SIZE]; /* "" for a line that was only resting */
};

size_t store_expired_leases(struct store *store, struct expired_lease *out, size_t limit);
/* Has the lease's long texts start again from their first part. The telephone may already have the
 * whole of one, and would keep its repeated last parts and join them to some later text. */
void store_forget_parts_sent(struct store *store, int64_t lease_id);
/* A line that rests after a call may be called again at once. */
void store_end_rest(struct store *store, const char *line);
