#include "gateway/store/queues.h"

#include "gateway/base/text.h"
#include "gateway/store/messages.h"
#include "gateway/store/sql.h"

/* The tenants that have something in queue $1, found by skipping along the index. */
#define QUEUE_TENANTS                                                                              \
    "WITH RECURSIVE waiting (id) AS (SELECT 0 UNION ALL"                                           \
    " SELECT (SELECT tenant_id FROM message WHERE queue = $1 AND lease_id IS NULL"                 \
    "  AND tenant_id > waiting.id ORDER BY queue, tenant_id LIMIT 1)"                              \
    " FROM waiting WHERE id IS NOT NULL) "

/* Here and below, coalesce() hides a condition from the planner, which keeps to the primary key. */
struct messages store_take_due(struct store *store, size_t limit)
{
    return store_read_messages(
        sql_run(store,
                "SELECT m.* FROM (SELECT due.* FROM tenant t, LATERAL ("
                "   SELECT id, seq, row_number() OVER (ORDER BY due_at, seq) AS turn FROM ("
                "    SELECT id, due_at, seq FROM message WHERE tenant_id = t.id AND due_at <= now()"
                "    AND lease_id IS NULL ORDER BY due_at, seq LIMIT $1) oldest) due"
                "  ORDER BY turn, seq LIMIT $1) picked,"
                " LATERAL (SELECT * FROM message WHERE id = picked.id"
                "  AND coalesce(due_at <= now() AND lease_id IS NULL, false)"
                "  FOR NO KEY UPDATE SKIP LOCKED) m ORDER BY picked.turn, picked.seq",
                SQL_INT(limit)));
}

int64_t store_next_due_ms(struct store *store)
{
    struct sql_rows row = sql_run(
        store, "SELECT least((SELECT min(until) FROM lease), min(first.due_at)) AS at"
               " FROM tenant t, LATERAL (SELECT due_at FROM message WHERE tenant_id = t.id"
               "  AND due_at IS NOT NULL AND lease_id IS NULL ORDER BY due_at LIMIT 1) first");
    return sql_next(&row) ? sql_time(&row, "at") : 0;
}

/* It waits for a locked row rather than skip it, which would change the order. */
struct messages store_take_queued(struct store *store, const char *queue, size_t limit)
{
    return store_read_messages(sql_run(
        store,
        QUEUE_TENANTS "SELECT m.* FROM (SELECT queued.* FROM waiting, LATERAL ("
                      "   SELECT id, seq, row_number() OVER (ORDER BY seq) AS turn FROM ("
                      "    SELECT id, seq FROM message WHERE queue = $1 AND tenant_id = waiting.id"
                      "    AND lease_id IS NULL ORDER BY seq LIMIT $2) oldest) queued"
                      "  ORDER BY turn, seq LIMIT $2) picked,"
                      " LATERAL (SELECT * FROM message WHERE id = picked.id"
                      "  AND coalesce(queue = $1 AND lease_id IS NULL, false) FOR NO KEY UPDATE) m"
                      " ORDER BY picked.turn, picked.seq",
        SQL_TEXT(queue), SQL_INT(limit)));
}

void store_replan_queues(struct store *store, const char *prefix)
{
    sql_send(store,
             "UPDATE message SET due_at = $2 WHERE queue >= $1 AND queue < $1 || chr(1114111)"
             " AND lease_id IS NULL AND stage IN ('ready', 'retry')",
             SQL_TEXT(prefix), SQL_TIME(DUE_AT_ONCE));
    store_announce(store, TOPIC_DUE);
}

struct call_request call_request_for(const struct message *message)
{
    struct call_request request = { .tenant_id = message->tenant_id, .channel = message->channel };
    TEXT_COPY(request.group, message->line_group);
    TEXT_COPY(request.line, message->target);
    TEXT_COPY(request.queue, message->queue);
    return request;
}

void store_request_call(struct store *store, const struct call_request *request)
{
    sql_send(store,
             "INSERT INTO call_request (tenant_id, line_group, line, queue, channel)"
             " VALUES ($1, $2, $3, $4, $5)",
             SQL_INT4(request->tenant_id), SQL_TEXT(request->group), SQL_TEXT(request->line),
             SQL_TEXT(request->queue), SQL_TEXT(channel_names[request->channel]));
    store_announce(store, TOPIC_CALLS);
}

size_t store_peek_call_requests(struct store *store, const char *group, const char *node,
                                bool text_only, int last_tenant_id, struct call_request *out,
                                size_t limit)
{
    struct sql_rows rows = sql_run(
        store,
        "SELECT * FROM (SELECT * FROM (SELECT DISTINCT ON (line) r.* FROM tenant t, LATERAL ("
        "    SELECT *, row_number() OVER (ORDER BY id) AS turn FROM ("
        "     SELECT * FROM call_request c WHERE line_group = $1 AND tenant_id = t.id"
        "     AND (channel = 'text' OR NOT $4)"
        "     AND (SELECT 1 FROM lease WHERE lease.line = c.line) IS NULL"
        "     AND ($5 IS NULL OR (SELECT state = 'registered' AND node = $5 AND expires_at > now()"
        "      FROM sip_login WHERE number = c.line COLLATE \"default\"))"
        "     ORDER BY id LIMIT $3) oldest) r"
        "   ORDER BY line, turn, id) lines"
        "  ORDER BY turn, tenant_id <= $2, tenant_id LIMIT $3) chosen"
        " WHERE pg_try_advisory_xact_lock(hashtextextended(line, 1))",
        SQL_TEXT(group), SQL_INT(last_tenant_id), SQL_INT(limit), SQL_BOOL(text_only),
        SQL_TEXT(node));
    size_t count = 0;
    for (; sql_next(&rows); count++) {
        out[count].tenant_id = (int)sql_int(&rows, "tenant_id");
        out[count].channel = sql_enum(&rows, "channel", channel_names, CHANNEL_COUNT);
        TEXT_COPY(out[count].group, group);
        TEXT_COPY(out[count].line, sql_text(&rows, "line"));
        TEXT_COPY(out[count].queue, sql_text(&rows, "queue"));
    }
    return count;
}

void store_withdraw_call_request(struct store *store, const struct call_request *request)
{
    sql_send(
        store,
        "DELETE FROM call_request WHERE ctid = ANY (ARRAY(SELECT ctid FROM call_request"
        "  WHERE queue = $1 AND line_group = $2 AND tenant_id + 0 = $3 FOR UPDATE SKIP LOCKED))"
        " AND NOT EXISTS (SELECT FROM message WHERE queue = $1 AND tenant_id = $3"
        "  AND lease_id IS NULL AND line_group = $2)",
        SQL_TEXT(request->queue), SQL_TEXT(request->group), SQL_INT4(request->tenant_id));
}

void store_drop_call_requests(struct store *store, const char *queue)
{
    sql_send(store, "DELETE FROM call_request WHERE queue = $1", SQL_TEXT(queue));
}

bool store_renew_call_requests(struct store *store, const struct call_request *request)
{
    return sql_count(sql_run(
               store,
               QUEUE_TENANTS
               "INSERT INTO call_request (tenant_id, line_group, line, queue, channel)"
               " SELECT waiting.id, coalesce(line_group, $2), $3, $1, channel FROM waiting, "
               "LATERAL ("
               "  SELECT channel, line_group FROM message WHERE queue = $1 AND tenant_id = "
               "waiting.id"
               "  AND lease_id IS NULL AND stage = 'ready' AND expires_at > now()"
               "  ORDER BY seq LIMIT 1) ready",
               SQL_TEXT(request->queue), SQL_TEXT(request->group), SQL_TEXT(request->line))) > 0;
}
