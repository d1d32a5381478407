#include "gateway/store/keys.h"

#include "gateway/base/json_value.h"
#include "gateway/base/text.h"
#include "gateway/store/secrets.h"
#include "gateway/store/sql.h"

#define COLUMNS                                                                                    \
    "id, tenant_id, label, prefix, to_jsonb(scopes) AS scopes, created_at, expires_at, revoked_at"
#define LIVE "revoked_at IS NULL AND coalesce(expires_at > now(), true)"
/* Admin keys have no tenant, and are asked for as those of tenant 0. */
#define OF_TENANT "coalesce(tenant_id, 0) = $1"

bool store_next_api_key(struct sql_rows *rows, struct api_key *out)
{
    if (!sql_next(rows))
        return false;
    *out = (struct api_key){ .id = sql_int(rows, "id"),
                             .tenant_id = (int)sql_int(rows, "tenant_id"),
                             .label = sql_text(rows, "label"),
                             .prefix = sql_text(rows, "prefix"),
                             .scopes = sql_set(rows, "scopes", scope_names, SCOPE_COUNT),
                             .created_ms = sql_time(rows, "created_at"),
                             .expires_ms = sql_time(rows, "expires_at"),
                             .revoked_ms = sql_time(rows, "revoked_at") };
    return true;
}

bool store_find_principal(struct store *store, const uint8_t hash[DIGEST_BYTES],
                          struct principal *out)
{
    struct api_key key;
    struct sql_rows row =
        sql_run(store, "SELECT " COLUMNS " FROM api_key WHERE hash = $1 AND revoked_at IS NULL",
                SQL_BYTES(hash, DIGEST_BYTES));
    if (!store_next_api_key(&row, &key))
        return false;
    *out = (struct principal){ key.id, !key.tenant_id, key.tenant_id, key.scopes, key.expires_ms };
    return true;
}

void store_replace_api_key(struct store *store, int tenant_id, const char *label,
                           const uint8_t hash[DIGEST_BYTES])
{
    sql_run(store,
            "WITH revoked AS (UPDATE api_key SET revoked_at = now() WHERE revoked_at IS NULL"
            "  AND tenant_id IS NOT DISTINCT FROM $1 AND label = $2 AND hash <> $3)"
            " INSERT INTO api_key (tenant_id, label, hash) VALUES ($1, $2, $3)"
            " ON CONFLICT (hash) DO NOTHING",
            SQL_ID(tenant_id), SQL_TEXT(label), SQL_BYTES(hash, DIGEST_BYTES));
}

void store_add_api_key(struct store *store, struct api_key *key, const uint8_t hash[DIGEST_BYTES])
{
    json_t *scopes = json_from_set(key->scopes, scope_names, SCOPE_COUNT);
    struct sql_rows row = sql_run(
        store,
        "INSERT INTO api_key (tenant_id, label, prefix, scopes, hash, expires_at)"
        " VALUES ($1, coalesce($2, ''), $3, ARRAY(SELECT jsonb_array_elements_text($4)), $5, $6)"
        " RETURNING " COLUMNS,
        SQL_ID(key->tenant_id), SQL_TEXT(key->label), SQL_TEXT(key->prefix), SQL_JSON(scopes),
        SQL_BYTES(hash, DIGEST_BYTES), SQL_TIME(key->expires_ms));
    json_decref(scopes);
    store_next_api_key(&row, key);
}

bool store_revoke_api_key(struct store *store, int tenant_id, int64_t id, struct api_key *out)
{
    struct sql_rows row = sql_run(store,
                                  "UPDATE api_key SET revoked_at = coalesce(revoked_at, now())"
                                  " WHERE " OF_TENANT " AND id = $2 RETURNING " COLUMNS,
                                  SQL_INT4(tenant_id), SQL_INT(id));
    return store_next_api_key(&row, out);
}

struct sql_rows store_list_api_keys(struct store *store, int tenant_id, size_t limit)
{
    return sql_run(store,
                   "SELECT " COLUMNS " FROM api_key WHERE " OF_TENANT " ORDER BY (" LIVE
                   ") DESC, id DESC LIMIT $2",
                   SQL_INT4(tenant_id), SQL_INT(limit));
}

size_t store_count_live_keys(struct store *store, int tenant_id)
{
    return sql_count(
        sql_run(store, "SELECT FROM api_key WHERE " OF_TENANT " AND " LIVE, SQL_INT4(tenant_id)));
}

bool store_has_admin_key(struct store *store, const char *label)
{
    return sql_count(sql_run(
        store, "SELECT FROM api_key WHERE coalesce(tenant_id, 0) = 0 AND label = $1 AND " LIVE,
        SQL_TEXT(label)));
}

bool store_find_twilio_sid(struct store *store, int tenant_id, char out[TWILIO_SID_SIZE])
{
    struct sql_rows row = sql_run(
        store, "SELECT account_sid FROM api_key WHERE tenant_id = $1 AND account_sid IS NOT NULL",
        SQL_INT4(tenant_id));
    return sql_next(&row) && text_copy(out, TWILIO_SID_SIZE, sql_text(&row, "account_sid"));
}

bool store_twilio_sid_is_taken(struct store *store, int tenant_id, const char *account_sid)
{
    return sql_count(sql_run(store,
                             "SELECT FROM api_key WHERE account_sid = $2 AND tenant_id <> $1",
                             SQL_INT4(tenant_id), SQL_TEXT(account_sid)));
}

void store_drop_twilio_credentials(struct store *store, int tenant_id)
{
    sql_run(
        store,
        "UPDATE api_key SET revoked_at = coalesce(revoked_at, now()), hash = random_secret(),"
        " account_sid = NULL, auth_token = NULL WHERE tenant_id = $1 AND account_sid IS NOT NULL",
        SQL_INT4(tenant_id));
}

void store_set_twilio_credentials(struct store *store, int64_t key_id,
                                  const struct twilio_credentials *credentials)
{
    struct writer sealed =
        secret_seal(store, credentials->auth_token, strlen(credentials->auth_token));
    sql_run(store, "UPDATE api_key SET account_sid = $2, auth_token = $3 WHERE id = $1",
            SQL_INT(key_id), SQL_TEXT(credentials->account_sid), SQL_TEXT(writer_string(&sealed)));
    writer_free(&sealed);
}
