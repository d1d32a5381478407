#include "gateway/admin/keys.h"

#include <sodium.h>

#include "gateway/admin/auth.h"
#include "gateway/base/json_value.h"
#include "gateway/base/text.h"

enum { LIVE_KEYS_MAX = 500, LISTED_MAX = 1000, LABEL_MAX = 200, KEY_BYTES = 24, PREFIX_LEN = 10 };

static json_t *key_json(const struct api_key *key)
{
    return json_pack("{sI ss? so so so so so}", "id", (json_int_t)key->id, "label", key->label,
                     "prefix", json_optional_text(key->prefix), "scopes",
                     json_from_set(key->scopes, scope_names, SCOPE_COUNT), "created_at",
                     json_time(key->created_ms), "expires_at", json_time(key->expires_ms),
                     "revoked_at", json_time(key->revoked_ms));
}

/* 0 for the admin keys. */
static int owner_of(const struct operation *op)
{
    return op->tenant ? op->tenant->id : 0;
}

enum smc_err keys_list(struct operation *op)
{
    json_t *list = json_array();
    struct sql_rows rows = store_list_api_keys(op->store, owner_of(op), LISTED_MAX);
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

static enum smc_err read_key(struct operation *op, struct api_key *key)
{
    struct fields *fields = &op->fields;
    key->label = fields_text(fields, "label", op->tenant ? FIELD_OPTIONAL : FIELD_REQUIRED);
    if (key->label && strlen(key->label) > LABEL_MAX)
        fields_refuse(fields, "label", "\"label\" is longer than %d bytes", LABEL_MAX);
    else if (key->label && !op->tenant && !*key->label)
        fields_refuse(fields, "label", "an admin key's label names its holder");
    fields_choices(fields, "scopes", scope_names, SCOPE_COUNT, &key->scopes);
    if (fields_time(fields, "expires_at", &key->expires_ms) &&
        key->expires_ms <= op->service->now_ms)
        fields_refuse(fields, "expires_at", "\"expires_at\" is in the past");
    return fields_close(fields);
}

int64_t keys_latest_expiry_ms(const struct operation *op)
{
    return op->who.tenant_id == owner_of(op) ? op->who.expires_ms : 0;
}

static enum smc_err check_key(struct operation *op, const struct api_key *key)
{
    if (key->scopes & ~op->who.scopes)
        return fault_set(op->fault, SMC_ERR_FORBIDDEN, "scopes",
                         "a key cannot give a scope that it lacks");
    if (keys_latest_expiry_ms(op) && key->expires_ms > keys_latest_expiry_ms(op))
        return fault_set(op->fault, SMC_ERR_FORBIDDEN, "expires_at",
                         "a key cannot make one that outlasts it");
    if (!key->tenant_id) {
        store_lock(op->store, "admin keys");
        if (store_has_admin_key(op->store, key->label))
            return fault_set(op->fault, SMC_ERR_CONFLICT, "label",
                             "a live admin key has this label: revoke it, or choose another");
    }
    if (store_count_live_keys(op->store, key->tenant_id) >= LIVE_KEYS_MAX)
        return fault_set(op->fault, SMC_ERR_CONFLICT, NULL, "there are %d keys: revoke one first",
                         LIVE_KEYS_MAX);
    return SMC_OK;
}

enum smc_err keys_create(struct operation *op)
{
    struct api_key key = { .tenant_id = owner_of(op),
                           .scopes = op->who.scopes,
                           .expires_ms = keys_latest_expiry_ms(op) };
    enum smc_err err = read_key(op, &key);
    if (!err)
        err = check_key(op, &key);
    if (err)
        return err;
    op->created = true;
    return operation_answer(op, issue(op->store, key));
}

enum smc_err keys_revoke(struct operation *op)
{
    struct api_key key;
    if (!op->tenant && operation_id(op) == op->who.key_id)
        return fault_set(op->fault, SMC_ERR_CONFLICT, "id",
                         "an admin key cannot revoke itself, lest nobody be left: use another");
    if (!store_revoke_api_key(op->store, owner_of(op), operation_id(op), &key))
        return operation_no_such(op, "id", "key");
    op->summary = json_pack("{ss}", "label", key.label);
    return operation_answer(op, key_json(&key));
}
