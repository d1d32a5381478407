/* batches.h - batches, and the messages that belong to them. */
#pragma once
#include "gateway/model/batch.h"
#include "gateway/store/store.h"

/* Before a transaction accepts rows: stores the batch if it is new, locks it, and extends it to
 * that time. Returns its state. */
enum batch_state store_extend_batch(struct store *store, const struct batch *batch, int64_t now_ms);
/* The stored counts never fall. */
void store_count_batch_rows(struct store *store, const char *id, size_t rows_read, size_t accepted);
/* With the place of its sweep. */
void store_set_batch_state(struct store *store, const struct batch *batch);

bool store_find_batch(struct store *store, const char *id, struct batch *out);
bool store_lock_batch(struct store *store, const char *id, struct batch *out);
bool store_lock_sweeping_batch(struct store *store, struct batch *out);
/* Newest first; a tenant of 0 is any. Returns how many of `out` it filled. */
size_t store_list_batches(struct store *store, int tenant_id, int64_t before_seq, size_t limit,
                          struct batch *out);

/* `statuses` has 1 << status for each that is wanted. The other counts are left alone. */
void store_count_batch(struct store *store, const struct batch *batch, unsigned statuses,
                       int64_t counts[STATUS_COUNT]);
/* The next few of its messages, in the order of their rows; none after the last. With `lock`, they
 * may have left those statuses while another transaction was waited for. */
struct messages store_walk_batch(struct store *store, const struct batch *batch, unsigned statuses,
                                 struct message_place after, bool lock);

/* Deletes old batches whose messages are all gone, and returns how many. */
size_t store_forget_batches(struct store *store, int64_t age_ms, size_t limit);
