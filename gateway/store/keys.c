#include "gateway/store/keys.h"

#include "gateway/store/sql.h"

bool store_find_principal(struct store *store, const uint8_t hash[DIGEST_BYTES],
                          struct principal *out)
{
    struct sql_rows row =
        sql_run(store,
                "SELECT id, tenant_id, 'send' = ANY (scopes) AS send,"
                " 'read' = ANY (scopes) AS read, 'manage' = ANY (scopes) AS manage"
                " FROM api_key WHERE hash = $1 AND revoked_at IS NULL",
                SQL_BYTES(hash, DIGEST_BYTES));
    if (!sql_next(&row))
        return false;
    out->key_id = sql_int(&row, "id");
    out->tenant_id = (int)sql_int(&row, "tenant_id");
    out->admin = out->tenant_id == 0;
    out->scopes = (sql_bool(&row, "send") ? SCOPE_SEND : 0u) |
                  (sql_bool(&row, "read") ? SCOPE_READ : 0u) |
                  (sql_bool(&row, "manage") ? SCOPE_MANAGE : 0u);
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

#define SHOWN "id, label, prefix, to_jsonb(scopes) AS scopes, created_at, revoked_at"

json_t *store_add_api_key(struct store *store, const struct new_key *key)
{
    return sql_first_object(sql_run(
        store,
        "INSERT INTO api_key (tenant_id, label, prefix, scopes, hash) VALUES ($1,"
        " coalesce($2, ''), $3, ARRAY(SELECT jsonb_array_elements_text($4)), $5) RETURNING " SHOWN,
        SQL_INT4(key->tenant_id), SQL_TEXT(key->label), SQL_TEXT(key->prefix),
        SQL_JSON(key->scopes), SQL_BYTES(key->hash, DIGEST_BYTES)));
}

json_t *store_revoke_api_key(struct store *store, int tenant_id, int64_t id)
{
    return sql_first_object(sql_run(store,
                                    "UPDATE api_key SET revoked_at = coalesce(revoked_at, now())"
                                    " WHERE tenant_id = $1 AND id = $2 RETURNING " SHOWN,
                                    SQL_INT4(tenant_id), SQL_INT(id)));
}

json_t *store_list_api_keys(struct store *store, int tenant_id, size_t limit)
{
    return sql_rows_array(sql_run(store,
                                  "SELECT " SHOWN " FROM api_key WHERE tenant_id = $1"
                                  " ORDER BY revoked_at IS NOT NULL, id DESC LIMIT $2",
                                  SQL_INT4(tenant_id), SQL_INT(limit)));
}

size_t store_count_live_keys(struct store *store, int tenant_id)
{
    return sql_count(sql_run(store,
                             "SELECT FROM api_key WHERE tenant_id = $1 AND revoked_at IS NULL",
                             SQL_INT4(tenant_id)));
}
