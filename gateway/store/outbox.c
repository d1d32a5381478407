#include "gateway/store/outbox.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/secrets.h"
#include "gateway/store/sql.h"

/* A webhook's lane is its id. Callback URLs with the same host and first path segment share a lane,
 * hashed to one of 256 negative numbers for each tenant, so that there are never many lanes. */
void store_add_event(struct store *store, int tenant_id, const char *message_id, const char *event,
                     struct callback callback, const char *payload)
{
    struct sql_rows added = sql_run(
        store,
        "INSERT INTO webhook_delivery (tenant_id, message_id, event, payload, due_at, webhook_id,"
        " callback_url, lane, callback_dialect) SELECT $1, $2, $3, $5, now(), *, $6 FROM ("
        "  SELECT id, NULL, id::bigint FROM (SELECT id FROM webhook WHERE tenant_id = $1"
        "   AND events ? $3 AND url IS DISTINCT FROM $4 AND NOT $7 FOR KEY SHARE) wanting"
        "  UNION ALL SELECT NULL, $4, -256::bigint * $1"
        "   - (hashtext(substring($4 FROM '//[^/?#]*/?[^/?#]*')) & 255) WHERE $4 IS NOT NULL"
        " ) receivers",
        SQL_INT4(tenant_id), SQL_UUID(message_id), SQL_TEXT(event), SQL_TEXT(callback.url),
        SQL_TEXT(payload), SQL_TEXT(callback.dialect), SQL_BOOL(callback.alone));
    if (sql_count(added))
        store_announce(store, TOPIC_WEBHOOKS);
}

#define OF_TWILIO " FROM api_key WHERE tenant_id = d.tenant_id AND account_sid IS NOT NULL"

static void read_item(struct store *store, const struct sql_rows *row, struct outbox_item *item)
{
    *item = (struct outbox_item){ .lane = { (int)sql_int(row, "tenant_id"), sql_int(row, "lane") },
                                  .attempts = (int)sql_int(row, "attempts"),
                                  .tries = (int)sql_int(row, "tries"),
                                  .url = memory_text(sql_text(row, "url")),
                                  .payload = memory_text(sql_text(row, "payload")) };
    sql_uuid(row, "id", item->id);
    item->dialect = sql_enum(row, "dialect", webhook_dialect_names, WEBHOOK_DIALECT_COUNT);
    item->replies = sql_bool(row, "replies");
    TEXT_COPY(item->tenant_name, sql_text(row, "tenant_name"));
    if (item->dialect == WEBHOOK_TWILIO) {
        TEXT_COPY(item->twilio.account_sid, sql_text(row, "account_sid"));
        secret_open_text(store, sql_bytes(row, "auth_token"), item->twilio.auth_token,
                         sizeof item->twilio.auth_token);
    }
    item->secret_count =
        secret_open(store, sql_bytes(row, "secret"), item->secrets[0], WEBHOOK_SECRET_BYTES) > 0;
    item->secret_count += secret_open(store, sql_bytes(row, "old_secret"), item->secrets[1],
                                      WEBHOOK_SECRET_BYTES) > 0;
}

size_t store_take_outbox(struct store *store, const struct outbox_room *room, int *last_tenant_id,
                         struct outbox_item *out)
{
    size_t count = room->busy_count;
    int64_t *tenants = memory_zeroed(2 * count, sizeof *tenants), *lanes = tenants + count;
    for (size_t i = 0; i < count; i++) {
        tenants[i] = room->busy[i].tenant_id;
        lanes[i] = room->busy[i].id;
    }
    struct sql_rows rows = sql_run(
        store,
        /* The lanes that have something pending, found by skipping along the index. */
        "WITH RECURSIVE lanes (lane) AS ("
        "  SELECT min(lane) FROM webhook_delivery WHERE due_at IS NOT NULL UNION ALL"
        "  SELECT (SELECT min(lane) FROM webhook_delivery WHERE due_at IS NOT NULL"
        "   AND lane > lanes.lane) FROM lanes WHERE lane IS NOT NULL),"
        /* The requests under way, which count against each limit. */
        " busy AS (SELECT * FROM unnest($4, $7) b (tenant_id, lane)),"
        /* From each lane, lock the oldest due events that it has room for, and number them. */
        " due AS (SELECT d.*, used + row_number() OVER (PARTITION BY lanes.lane ORDER BY due_at)"
        "   AS in_lane FROM lanes,"
        "  LATERAL (SELECT count(*) AS used FROM busy WHERE lane = lanes.lane) u,"
        "  LATERAL (SELECT id, tenant_id, due_at FROM webhook_delivery WHERE lane = lanes.lane"
        "   AND due_at <= now() ORDER BY due_at LIMIT greatest($3 - used, 0)"
        "   FOR NO KEY UPDATE SKIP LOCKED) d),"
        /* Number each tenant's events, its lanes taking turns. */
        " ranked AS (SELECT id, tenant_id, in_lane > 1 AS further,"
        "   (SELECT count(*) FROM busy WHERE tenant_id = due.tenant_id)"
        "   + row_number() OVER (PARTITION BY tenant_id ORDER BY in_lane, due_at) AS turn"
        "  FROM due),"
        /* Keep what fits each tenant's room. First requests go first, and tenants take turns. */
        " placed AS (SELECT id, tenant_id, further,"
        "   row_number() OVER (ORDER BY further, turn, tenant_id <= $8, tenant_id) AS place"
        "  FROM ranked WHERE turn <= CASE WHEN further THEN $2 / 2 ELSE $2 END),"
        " chosen AS (SELECT * FROM placed WHERE place <= $1 AND (NOT further OR place <= $6))"
        /* Lease what fits the room in all, by making it due again when the lease runs out. */
        " UPDATE webhook_delivery d SET attempts = attempts + 1, tries = tries + 1,"
        "  sent_to = (SELECT url FROM webhook WHERE id = webhook_id),"
        "  attempted_at = now(), due_at = now() + $5 * interval '1 ms'"
        " WHERE id = ANY (ARRAY(SELECT id FROM chosen))"
        /* Each comes with its URL, its dialect and the secrets that sign it. */
        " RETURNING id, tenant_id, lane, attempts, tries, payload,"
        "  (SELECT tenant_id FROM chosen ORDER BY place DESC LIMIT 1) AS last_tenant_id,"
        "  coalesce(callback_url, sent_to) AS url,"
        "  coalesce((SELECT dialect FROM webhook WHERE id = webhook_id), callback_dialect)"
        "   AS dialect, (SELECT replies FROM webhook WHERE id = webhook_id),"
        "  (SELECT name FROM tenant WHERE id = d.tenant_id) AS tenant_name,"
        "  (SELECT account_sid" OF_TWILIO "), (SELECT auth_token" OF_TWILIO "),"
        "  (SELECT webhook_secret FROM tenant WHERE id = d.tenant_id) AS secret,"
        "  (SELECT old_webhook_secret FROM tenant WHERE id = d.tenant_id"
        "   AND old_webhook_secret_until > now()) AS old_secret",
        SQL_INT(room->in_all), SQL_INT(room->per_tenant), SQL_INT(room->per_lane),
        SQL_INTS(tenants, count), SQL_INT(room->lease_ms), SQL_INT(room->for_further),
        SQL_INTS(lanes, count), SQL_INT4(*last_tenant_id));
    free(tenants);
    for (count = 0; sql_next(&rows); count++) {
        read_item(store, &rows, &out[count]);
        *last_tenant_id = (int)sql_int(&rows, "last_tenant_id");
    }
    return count;
}

void store_settle_outbox(struct store *store, const struct outbox_item *item,
                         const struct outbox_outcome *outcome)
{
    static const char *const statuses[] = {
        [OUTBOX_DELIVERED] = "delivered", [OUTBOX_RETRY] = "pending", [OUTBOX_FAILED] = "failed"
    };
    sql_run(store,
            "UPDATE webhook_delivery SET status = $4, response_status = $5, error = $6,"
            " due_at = CASE $4 WHEN 'pending' THEN now() + $7 * interval '1 ms' END"
            " WHERE id = $1 AND attempts = $2 AND tries = $3",
            SQL_UUID(item->id), SQL_INT(item->attempts), SQL_INT(item->tries),
            SQL_TEXT(statuses[outcome->verdict]), SQL_ID(outcome->response_status),
            SQL_TEXT(outcome->error), SQL_INT(outcome->wait_ms));
}
