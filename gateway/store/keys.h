/* keys.h - API keys and admin tokens, of which only a hash is stored. */
#pragma once
#include <jansson.h>

#include "gateway/store/idempotency.h"

enum scope { SCOPE_SEND = 1, SCOPE_READ = 2, SCOPE_MANAGE = 4 };

/* Who is asking. */
struct principal {
    int64_t key_id;
    bool admin;
    int tenant_id; /* 0 for an admin */
    unsigned scopes;
};

/* False for an unknown or revoked key. */
bool store_find_principal(struct store *store, const uint8_t hash[DIGEST_BYTES],
                          struct principal *out);
/* Makes this the only key with that tenant (0: an admin token) and label. */
void store_replace_api_key(struct store *store, int tenant_id, const char *label,
                           const uint8_t hash[DIGEST_BYTES]);

struct new_key {
    int tenant_id;
    const char *label;
    const char *prefix; /* enough of it for a person to tell it from the others */
    const json_t *scopes;
    uint8_t hash[DIGEST_BYTES];
};

/* These give keys as the API shows them, or NULL when there is no such key. */
json_t *store_add_api_key(struct store *store, const struct new_key *key);
json_t *store_revoke_api_key(struct store *store, int tenant_id, int64_t id);
/* The live ones first, and then the newest. */
json_t *store_list_api_keys(struct store *store, int tenant_id, size_t limit);
size_t store_count_live_keys(struct store *store, int tenant_id);
