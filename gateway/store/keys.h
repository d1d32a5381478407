/* keys.h - API keys and admin tokens, of which only a hash is stored. */
#pragma once
#include "gateway/model/key.h"
#include "gateway/store/idempotency.h"

/* False for an unknown or revoked key. The caller sees to its expiry. */
bool store_find_principal(struct store *store, const uint8_t hash[DIGEST_BYTES],
                          struct principal *out);
/* Adds the key, and revokes any other with the same tenant (0: an admin token) and label. */
void store_replace_api_key(struct store *store, int tenant_id, const char *label,
                           const uint8_t hash[DIGEST_BYTES]);

/* From here on, tenant 0 has the admin keys. */

/* Sets the key's id and its time of creation. */
void store_add_api_key(struct store *store, struct api_key *key, const uint8_t hash[DIGEST_BYTES]);
/* False when there is no such key. */
bool store_revoke_api_key(struct store *store, int tenant_id, int64_t id, struct api_key *out);
/* The live ones first, and then the newest. */
struct sql_rows store_list_api_keys(struct store *store, int tenant_id, size_t limit);
bool store_next_api_key(struct sql_rows *rows, struct api_key *out);
size_t store_count_live_keys(struct store *store, int tenant_id);
/* Whether a live one has this label. */
bool store_has_admin_key(struct store *store, const char *label);

/* Of the latest credentials that the tenant was given, even if their key has since been revoked. */
bool store_find_twilio_sid(struct store *store, int tenant_id, char out[TWILIO_SID_SIZE]);
/* Whether another tenant has this SID. */
bool store_twilio_sid_is_taken(struct store *store, int tenant_id, const char *account_sid);
/* Revokes the key of the tenant's present credentials, and frees its hash for use again. */
void store_drop_twilio_credentials(struct store *store, int tenant_id);
void store_set_twilio_credentials(struct store *store, int64_t key_id,
                                  const struct twilio_credentials *credentials);
