#include "gateway/store/webhooks.h"

#include <sodium.h>

#include "gateway/base/json_value.h"
#include "gateway/store/secrets.h"
#include "gateway/store/sql.h"

#define DELIVERY                                                                                   \
    "seq, d.id, event, message_id, webhook_id, status, attempts, response_status, error,"          \
    " created_at, attempted_at, due_at,"                                                           \
    " coalesce(callback_url, CASE WHEN due_at IS NULL THEN sent_to END,"                           \
    "  (SELECT url FROM webhook WHERE id = webhook_id)) AS url,"                                   \
    " callback_url IS NOT NULL OR webhook_id IS NOT NULL AS replayable"

struct sql_rows store_list_webhooks(struct store *store, int tenant_id)
{
    return sql_run(store, "SELECT * FROM webhook WHERE tenant_id = $1 ORDER BY id",
                   SQL_INT4(tenant_id));
}

bool store_next_webhook(struct sql_rows *rows, struct webhook_endpoint *out)
{
    if (!sql_next(rows))
        return false;
    *out = (struct webhook_endpoint){
        .id = sql_int(rows, "id"),
        .tenant_id = (int)sql_int(rows, "tenant_id"),
        .url = sql_text(rows, "url"),
        .events = sql_set(rows, "events", event_names, WEBHOOK_EVENT_COUNT),
        .dialect = sql_enum(rows, "dialect", webhook_dialect_names, WEBHOOK_DIALECT_COUNT),
        .replies = sql_bool(rows, "replies"),
        .created_ms = sql_time(rows, "created_at")
    };
    return true;
}

size_t store_count_webhooks(struct store *store, int tenant_id)
{
    return sql_count(store_list_webhooks(store, tenant_id));
}

bool store_save_webhook(struct store *store, struct webhook_endpoint *webhook)
{
    json_t *events = json_from_set(webhook->events, event_names, WEBHOOK_EVENT_COUNT);
    struct sql_rows row =
        sql_run(store,
                "WITH added AS (INSERT INTO webhook (tenant_id, url, events, dialect, replies)"
                "  SELECT $1, $3, $4, $5, $6 WHERE $2 = 0 RETURNING *),"
                " changed AS (UPDATE webhook SET url = coalesce($3, url),"
                "  events = $4, dialect = $5, replies = $6"
                "  WHERE tenant_id = $1 AND id = $2 RETURNING *)"
                " TABLE added UNION ALL TABLE changed",
                SQL_INT4(webhook->tenant_id), SQL_INT(webhook->id), SQL_TEXT(webhook->url),
                SQL_JSON(events), SQL_TEXT(webhook_dialect_names[webhook->dialect]),
                SQL_BOOL(webhook->replies));
    json_decref(events);
    return store_next_webhook(&row, webhook);
}

/* The lock keeps new deliveries out meanwhile. Counting a try voids one that is under way. */
bool store_delete_webhook(struct store *store, int tenant_id, int64_t id)
{
    sql_run(store, "SELECT FROM webhook WHERE tenant_id = $1 AND id = $2 FOR UPDATE",
            SQL_INT4(tenant_id), SQL_INT(id));
    sql_run(store,
            "UPDATE webhook_delivery SET status = 'failed', due_at = NULL, tries = tries + 1,"
            " error = 'the webhook was deleted', sent_to = w.url FROM webhook w"
            " WHERE w.tenant_id = $1 AND w.id = $2 AND lane = w.id AND due_at IS NOT NULL",
            SQL_INT4(tenant_id), SQL_INT(id));
    return sql_count(sql_run(store, "DELETE FROM webhook WHERE tenant_id = $1 AND id = $2",
                             SQL_INT4(tenant_id), SQL_INT(id))) > 0;
}

void store_find_webhook_secret(struct store *store, int tenant_id,
                               uint8_t out[WEBHOOK_SECRET_BYTES])
{
    struct sql_rows row =
        sql_run(store, "SELECT webhook_secret FROM tenant WHERE id = $1", SQL_INT4(tenant_id));
    if (sql_next(&row))
        secret_open(store, sql_bytes(&row, "webhook_secret"), out, WEBHOOK_SECRET_BYTES);
}

void store_rotate_webhook_secret(struct store *store, int tenant_id, int64_t overlap_ms)
{
    uint8_t secret[WEBHOOK_SECRET_BYTES];
    randombytes_buf(secret, sizeof secret);
    struct writer sealed = secret_seal(store, secret, sizeof secret);
    sql_run(store,
            "UPDATE tenant SET webhook_secret = $3, old_webhook_secret = CASE WHEN $2 > 0 THEN"
            " webhook_secret END, old_webhook_secret_until = now() + $2 * interval '1 ms' WHERE id "
            "= $1",
            SQL_INT4(tenant_id), SQL_INT(overlap_ms), SQL_BYTES(sealed.bytes, sealed.len));
    writer_free(&sealed);
}

struct sql_rows store_list_deliveries(struct store *store, const struct delivery_filter *filter)
{
    return sql_run(
        store,
        "SELECT " DELIVERY ", '' AS payload FROM (SELECT newest.*"
        "  FROM unnest('{pending,delivered,failed}'::text[]) s, LATERAL (SELECT *"
        "   FROM webhook_delivery WHERE tenant_id = $1 AND status = s AND seq < $4"
        "   ORDER BY seq DESC LIMIT $5) newest WHERE $3 IS NULL AND s = coalesce($2, s)"
        "  UNION ALL SELECT * FROM (SELECT * FROM webhook_delivery WHERE message_id = $3 OFFSET 0)"
        "   about WHERE tenant_id = $1 AND status = coalesce($2, status) AND seq < $4"
        "  ORDER BY seq DESC LIMIT $5) d ORDER BY seq DESC",
        SQL_INT4(filter->tenant_id), SQL_TEXT(filter->status), SQL_UUID(filter->message_id),
        SQL_INT(filter->before_seq), SQL_INT(filter->limit));
}

bool store_next_delivery(struct sql_rows *rows, struct webhook_delivery *out)
{
    if (!sql_next(rows))
        return false;
    *out = (struct webhook_delivery){ .seq = sql_int(rows, "seq"),
                                      .webhook_id = sql_int(rows, "webhook_id"),
                                      .url = sql_text(rows, "url"),
                                      .replayable = sql_bool(rows, "replayable"),
                                      .event = sql_text(rows, "event"),
                                      .status = sql_text(rows, "status"),
                                      .error = sql_text(rows, "error"),
                                      .payload = sql_text(rows, "payload"),
                                      .attempts = (int)sql_int(rows, "attempts"),
                                      .response_status = (int)sql_int(rows, "response_status"),
                                      .created_ms = sql_time(rows, "created_at"),
                                      .attempted_ms = sql_time(rows, "attempted_at"),
                                      .due_ms = sql_time(rows, "due_at") };
    sql_uuid(rows, "id", out->id);
    sql_uuid(rows, "message_id", out->message_id);
    return true;
}

/* Here and below, "+ 0" makes the planner use the primary key, and not the tenant's index. */
bool store_find_delivery(struct store *store, int tenant_id, const char *id,
                         struct webhook_delivery *out)
{
    struct sql_rows row = sql_run(
        store,
        "SELECT " DELIVERY ", payload FROM webhook_delivery d WHERE id = $2 AND tenant_id + 0 = $1",
        SQL_INT4(tenant_id), SQL_UUID(id));
    return store_next_delivery(&row, out);
}

void store_replay_delivery(struct store *store, int tenant_id, const char *id)
{
    sql_run(store,
            "UPDATE webhook_delivery SET status = 'pending', due_at = now(), tries = 0"
            " WHERE id = $2 AND tenant_id + 0 = $1 AND (callback_url IS NOT NULL"
            "  OR EXISTS (SELECT FROM webhook WHERE id = webhook_id FOR KEY SHARE))",
            SQL_INT4(tenant_id), SQL_UUID(id));
    store_announce(store, TOPIC_WEBHOOKS);
}
