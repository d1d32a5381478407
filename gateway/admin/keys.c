#include "gateway/admin/keys.h"

#include <sodium.h>

#include "gateway/admin/auth.h"
#include "gateway/base/json_value.h"
#include "gateway/base/text.h"

enum { LIVE_KEYS_MAX = 500, LISTED_MAX = 1000, LABEL_MAX = 200, KEY_BYTES = 24, PREFIX_LEN = 10 };

static json_t *key_json(const struct api_key *key)
{
    return json_pack("{sI ss? so so so so}", "id", (json_int_t)key->id, "label", key->label,
                     "prefix", json_optional_text(key->prefix), "scopes",
                     json_from_set(key->scopes, scope_names, SCOPE_COUNT), "created_at",
                     json_time(key->created_ms), "revoked_at", json_time(key->revoked_ms));
}

enum smc_err keys_list(struct operation *op)
{
    json_t *list = json_array();
    struct sql_rows rows = store_list_api_keys(op->store, op->tenant->id, LISTED_MAX);
    for (struct api_key key; store_next_api_key(&rows, &key);)
        json_array_append_new(list, key_json(&key));
    return operation_answer_list(op, "keys", list);
}

static json_t *issue(struct store *store, struct api_key key)
{
    uint8_t random[KEY_BYTES], hash[DIGEST_BYTES];
    char prefix[PREFIX_LEN + 1];
    struct writer token = { 0 };
    randombytes_buf(random, sizeof random);
    writer_text(&token, "smc_");
    writer_hex(&token, random, sizeof random);
    TEXT_COPY(prefix, writer_string(&token));
    key.prefix = prefix;
    auth_hash(writer_string(&token), hash);
    store_add_api_key(store, &key, hash);
    json_t *shown = key_json(&key);
    json_object_set_new(shown, "api_key", json_string(writer_string(&token)));
    writer_free(&token);
    return shown;
}

enum smc_err keys_create(struct operation *op)
{
    struct api_key key = { .tenant_id = op->tenant->id, .scopes = op->who.scopes };
    key.label = fields_text(&op->fields, "label", FIELD_OPTIONAL);
    if (key.label && strlen(key.label) > LABEL_MAX)
        fields_refuse(&op->fields, "label", "\"label\" is longer than %d bytes", LABEL_MAX);
    fields_choices(&op->fields, "scopes", scope_names, SCOPE_COUNT, &key.scopes);
    enum smc_err err = fields_close(&op->fields);
    if (err)
        return err;
    if (key.scopes & ~op->who.scopes)
        return fault_set(op->fault, SMC_ERR_FORBIDDEN, "scopes",
                         "a key cannot give a scope that it lacks");
    if (store_count_live_keys(op->store, key.tenant_id) >= LIVE_KEYS_MAX)
        return fault_set(op->fault, SMC_ERR_CONFLICT, NULL, "there are %d keys: revoke one first",
                         LIVE_KEYS_MAX);
    op->created = true;
    return operation_answer(op, issue(op->store, key));
}

enum smc_err keys_revoke(struct operation *op)
{
    struct api_key key;
    if (!store_revoke_api_key(op->store, op->tenant->id, operation_id(op), &key))
        return operation_no_such(op, "id", "key");
    return operation_answer(op, key_json(&key));
}
