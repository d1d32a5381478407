/* batch_keys.h - idempotency keys by the hundred: an object from each key to a message's id. */
#pragma once
#include <jansson.h>

#include "gateway/store/idempotency.h"

/* Those of an array of keys that are remembered; NULL when none is. */
json_t *store_find_keys(struct store *store, int tenant_id, const json_t *keys);
void store_save_keys(struct store *store, int tenant_id, const json_t *ids_by_key, int64_t for_ms);
