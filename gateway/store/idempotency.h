/* idempotency.h - remembers submissions for a while, so that a repeat can be recognised. */
#pragma once
#include "gateway/base/uuid.h"
#include "gateway/store/store.h"

enum { DIGEST_BYTES = 32 };

struct idempotency {
    uint8_t digest[DIGEST_BYTES];
    char message_id[UUID_SIZE];
};

/* If the key is new, stores *entry under it and returns true. Otherwise *entry gets the stored one.
 */
bool store_claim_key(struct store *store, int tenant_id, const char *key, int64_t for_ms,
                     struct idempotency *entry);
bool store_find_key(struct store *store, int tenant_id, const char *key, struct idempotency *entry);
/* Returns how many expired keys it deleted. */
size_t store_forget_keys(struct store *store, size_t limit);
