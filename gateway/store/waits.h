/* waits.h - bounds the waits that were set before the database's clock stepped back. Each is cut to
 * the longest that it could have been when it was set. */
#pragma once
#include "gateway/store/store.h"

/* Leases, and the rests of lines. It is quick. */
void store_bound_leases(struct store *store, const struct config *config);
/* Retries of messages and of webhooks, the scheduler's next looks, waits for parts, and polls for
 * receipts. It reads all that wait. */
void store_bound_retries(struct store *store, const struct config *config);
/* When the newest message was accepted, or 0. */
int64_t store_newest_message_ms(struct store *store);
