#include "gateway/store/webhooks.h"

#include "gateway/store/sql.h"

#define WEBHOOK "id, url, events, created_at"
#define DELIVERY                                                                                   \
    "d.id, event, message_id, webhook_id, status, attempts, response_status, error, created_at,"   \
    " attempted_at, due_at AS next_attempt_at,"                                                    \
    " coalesce(callback_url, (SELECT url FROM webhook WHERE id = webhook_id)) AS url"

json_t *store_list_webhooks(struct store *store, int tenant_id)
{
    return sql_rows_array(
        sql_run(store, "SELECT " WEBHOOK " FROM webhook WHERE tenant_id = $1 ORDER BY id",
                SQL_INT4(tenant_id)));
}

json_t *store_add_webhook(struct store *store, int tenant_id, const char *url, const json_t *events)
{
    return sql_first_object(sql_run(
        store,
        "INSERT INTO webhook (tenant_id, url, events) VALUES ($1, $2, $3) RETURNING " WEBHOOK,
        SQL_INT4(tenant_id), SQL_TEXT(url), SQL_JSON(events)));
}

json_t *store_change_webhook(struct store *store, int tenant_id, int64_t id, const char *url,
                             const json_t *events)
{
    return sql_first_object(
        sql_run(store,
                "UPDATE webhook SET url = coalesce($3, url), events = coalesce($4, events)"
                " WHERE tenant_id = $1 AND id = $2 RETURNING " WEBHOOK,
                SQL_INT4(tenant_id), SQL_INT(id), SQL_TEXT(url), SQL_JSON(events)));
}

bool store_delete_webhook(struct store *store, int tenant_id, int64_t id)
{
    return sql_count(sql_run(store, "DELETE FROM webhook WHERE tenant_id = $1 AND id = $2",
                             SQL_INT4(tenant_id), SQL_INT(id))) > 0;
}

void store_find_webhook_secret(struct store *store, int tenant_id,
                               uint8_t out[WEBHOOK_SECRET_BYTES])
{
    struct sql_rows row =
        sql_run(store, "SELECT webhook_secret FROM tenant WHERE id = $1", SQL_INT4(tenant_id));
    struct reader secret =
        sql_next(&row) ? sql_bytes(&row, "webhook_secret") : (struct reader){ 0 };
    reader_bytes(&secret, out, WEBHOOK_SECRET_BYTES);
}

void store_rotate_webhook_secret(struct store *store, int tenant_id, int64_t overlap_ms)
{
    sql_run(store,
            "UPDATE tenant SET webhook_secret = DEFAULT, old_webhook_secret = webhook_secret,"
            " old_webhook_secret_until = now() + $2 * interval '1 ms' WHERE id = $1",
            SQL_INT4(tenant_id), SQL_INT(overlap_ms));
}

json_t *store_list_deliveries(struct store *store, const struct delivery_filter *filter)
{
    return sql_rows_array(sql_run(
        store,
        "SELECT seq, " DELIVERY " FROM (SELECT newest.*"
        "  FROM unnest('{pending,delivered,failed}'::text[]) s, LATERAL (SELECT *"
        "   FROM webhook_delivery WHERE tenant_id = $1 AND status = s AND seq < $4"
        "   ORDER BY seq DESC LIMIT $5) newest WHERE $3 IS NULL AND s = coalesce($2, s)"
        "  UNION ALL SELECT * FROM (SELECT * FROM webhook_delivery WHERE message_id = $3 OFFSET 0)"
        "   about WHERE tenant_id = $1 AND status = coalesce($2, status) AND seq < $4"
        "  ORDER BY seq DESC LIMIT $5) d ORDER BY seq DESC",
        SQL_INT4(filter->tenant_id), SQL_TEXT(filter->status), SQL_UUID(filter->message_id),
        SQL_INT(filter->before_seq), SQL_INT(filter->limit)));
}

/* Here and below, "+ 0" keeps the planner to the primary key. */
json_t *store_find_delivery(struct store *store, int tenant_id, const char *id)
{
    return sql_first_object(sql_run(
        store,
        "SELECT " DELIVERY ", payload FROM webhook_delivery d WHERE id = $2 AND tenant_id + 0 = $1",
        SQL_INT4(tenant_id), SQL_UUID(id)));
}

void store_replay_delivery(struct store *store, int tenant_id, const char *id)
{
    sql_run(store,
            "UPDATE webhook_delivery SET status = 'pending', due_at = now(), tries = 0"
            " WHERE id = $2 AND tenant_id + 0 = $1",
            SQL_INT4(tenant_id), SQL_UUID(id));
    store_announce(store, TOPIC_WEBHOOKS);
}
