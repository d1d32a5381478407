#include "gateway/store/batch_keys.h"

#include "gateway/store/sql.h"

json_t *store_find_keys(struct store *store, int tenant_id, const json_t *keys)
{
    /* LIMIT keeps it to an index look-up for each key, whatever the table's statistics say. */
    struct sql_rows row = sql_run(store,
                                  "SELECT jsonb_object_agg(wanted, message_id) AS ids"
                                  " FROM jsonb_array_elements_text($2) AS wanted,"
                                  " LATERAL (SELECT message_id FROM idempotency"
                                  "  WHERE tenant_id = $1 AND key = wanted LIMIT 1) AS known",
                                  SQL_INT4(tenant_id), SQL_JSON(keys));
    return sql_next(&row) ? sql_json(&row, "ids") : NULL;
}

void store_save_keys(struct store *store, int tenant_id, const json_t *ids_by_key, int64_t for_ms)
{
    sql_run(store,
            "INSERT INTO idempotency (tenant_id, key, digest, message_id, until)"
            " SELECT $1, key, '', value::uuid, now() + $3 * interval '1 ms'"
            " FROM jsonb_each_text($2)",
            SQL_INT4(tenant_id), SQL_JSON(ids_by_key), SQL_INT(for_ms));
}
