#include "gateway/store/idempotency.h"

#include "gateway/store/sql.h"

bool store_claim_key(struct store *store, int tenant_id, const char *key, int64_t for_ms,
                     struct idempotency *entry)
{
    struct sql_rows claimed =
        sql_run(store,
                "INSERT INTO idempotency AS old (tenant_id, key, digest, message_id, until)"
                " VALUES ($1, $2, $3, $4, now() + $5 * interval '1 ms')"
                " ON CONFLICT (tenant_id, key) DO UPDATE SET digest = excluded.digest,"
                "  message_id = excluded.message_id, until = excluded.until"
                " WHERE old.until <= now()",
                SQL_INT4(tenant_id), SQL_TEXT(key), SQL_BYTES(entry->digest, DIGEST_BYTES),
                SQL_UUID(entry->message_id), SQL_INT(for_ms));
    return sql_count(claimed) > 0 || !store_find_key(store, tenant_id, key, entry);
}

/* "until - now()" keeps the planner to the primary key. */
bool store_find_key(struct store *store, int tenant_id, const char *key, struct idempotency *entry)
{
    struct sql_rows row = sql_run(store,
                                  "SELECT digest, message_id FROM idempotency"
                                  " WHERE tenant_id = $1 AND key = $2 AND until - now() > '0'",
                                  SQL_INT4(tenant_id), SQL_TEXT(key));
    if (!sql_next(&row))
        return false;
    struct reader digest = sql_bytes(&row, "digest");
    sql_uuid(&row, "message_id", entry->message_id);
    return reader_bytes(&digest, entry->digest, DIGEST_BYTES);
}

size_t store_forget_keys(struct store *store, size_t limit)
{
    return sql_count(sql_run(store,
                             "DELETE FROM idempotency WHERE ctid = ANY (ARRAY(SELECT ctid"
                             " FROM idempotency WHERE until <= now() ORDER BY until LIMIT $1"
                             " FOR UPDATE SKIP LOCKED))",
                             SQL_INT(limit)));
}
