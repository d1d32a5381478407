#include "gateway/store/queues.h"

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/messages.h"
#include "gateway/store/sql.h"

/* The tenants that have something in the queue `wanted.queue`, found by skipping along the index.
 */
#define QUEUE_TENANTS                                                                              \
    "WITH RECURSIVE waiting (id) AS (SELECT 0 UNION ALL"                                           \
    " SELECT (SELECT tenant_id FROM message WHERE queue = wanted.queue AND lease_id IS NULL"       \
    "  AND tenant_id > waiting.id ORDER BY queue, tenant_id LIMIT 1)"                              \
    " FROM waiting WHERE id IS NOT NULL) "

/* The tenants whose turn it is, as `turns (id, place, share)`: those after tenant $1 and then those
 * from the start, up to $2 of them, who share $3 rows. It skips along an index from one tenant's
 * first row to the next's, and passes over a tenant whose first row is not `wanted`. Its cost
 * therefore follows the tenants that it takes, and not their backlogs. */
/* clang-format off */
#define TURNS(wanted, rows, order) \
    "WITH RECURSIVE walk (id, wrapped, wanted, place) AS (SELECT $1, false, false, 0 UNION ALL" \
    " SELECT next.*, place + next.wanted::integer FROM walk, LATERAL (" \
    "  (SELECT tenant_id AS id, walk.wrapped, " wanted " AS wanted" rows \
    "   AND tenant_id > walk.id ORDER BY " order " LIMIT 1) UNION ALL" \
    "  (SELECT tenant_id, true, " wanted rows " AND NOT walk.wrapped ORDER BY " order " LIMIT 1)" \
    "  LIMIT 1) next WHERE place < $2 AND NOT (next.wrapped AND next.id > $1))," \
    " turns AS MATERIALIZED (SELECT id, place, ($3 - 1) / count(*) OVER () + 1 AS share" \
    "  FROM walk WHERE wanted) "
#define TURNS_AFTER(last_tenant_id, tenants, rows) \
    SQL_INT4(last_tenant_id), SQL_INT(tenants), SQL_INT(rows)
/* clang-format on */

/* A few rows each from fewer tenants lie closer together on the disk than one each from more. */
enum { DUE_ROWS_A_TURN = 4 };

static struct messages read_turns(struct sql_rows rows, int *last_tenant_id)
{
    struct messages taken = store_read_messages(rows);
    if (taken.count > 0)
        *last_tenant_id = taken.items[taken.count - 1].tenant_id;
    return taken;
}

/* Here and below, coalesce() hides a condition from the planner, which keeps to the primary key. */
struct messages store_take_due(struct store *store, int *last_tenant_id, size_t limit)
{
    /* clang-format off */
    return read_turns(sql_run(store,
        TURNS("due_at <= now()", " FROM message WHERE due_at IS NOT NULL AND lease_id IS NULL",
              "tenant_id, due_at")
        "SELECT m.* FROM (SELECT due.*, place FROM turns, LATERAL ("
        "   SELECT id, due_at, seq FROM message WHERE tenant_id = turns.id AND due_at <= now()"
        "   AND lease_id IS NULL ORDER BY due_at, seq LIMIT share) due OFFSET 0) picked,"
        " LATERAL (SELECT * FROM message WHERE id = picked.id"
        "  AND coalesce(due_at <= now() AND lease_id IS NULL, false)"
        "  FOR NO KEY UPDATE SKIP LOCKED) m ORDER BY place, picked.due_at, picked.seq",
        TURNS_AFTER(*last_tenant_id, (limit - 1) / DUE_ROWS_A_TURN + 1, limit)), last_tenant_id);
    /* clang-format on */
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
struct messages store_take_turns(struct store *store, const char *queue, int *last_tenant_id,
                                 size_t limit)
{
    /* clang-format off */
    return read_turns(sql_run(store,
        TURNS("true", " FROM message WHERE queue = $4 AND lease_id IS NULL", "queue, tenant_id")
        "SELECT m.* FROM (SELECT queued.*, place FROM turns, LATERAL ("
        "   SELECT id, row_number() OVER (ORDER BY priority DESC, seq) AS turn FROM ("
        "    SELECT id, priority, seq FROM message WHERE queue = $4 AND tenant_id = turns.id"
        "    AND lease_id IS NULL ORDER BY priority DESC, seq LIMIT share) first) queued"
        "  ORDER BY turn, place LIMIT $3) picked,"
        " LATERAL (SELECT * FROM message WHERE id = picked.id"
        "  AND coalesce(queue = $4 AND lease_id IS NULL, false) FOR NO KEY UPDATE) m"
        " ORDER BY picked.turn, place",
        TURNS_AFTER(*last_tenant_id, limit, limit), SQL_TEXT(queue)), last_tenant_id);
    /* clang-format on */
}

void store_take_each_queued(struct store *store, const char *const *queues, size_t count,
                            size_t limit, struct messages *out)
{
    struct sql_table table = { 0 };
    for (size_t i = 0; i < count; i++) {
        sql_table_add(&table, SQL_TEXT(queues[i]), SQL_INT(limit));
        out[i] = (struct messages){ 0 };
    }
    /* clang-format off */
    struct sql_rows rows = sql_run_table(store,
        "SELECT m.*, place FROM unnest($1, $2) WITH ORDINALITY wanted (queue, most, place),"
        " LATERAL (" QUEUE_TENANTS "SELECT queued.* FROM waiting, LATERAL ("
        "   SELECT id, seq, row_number() OVER (ORDER BY priority DESC, seq) AS turn FROM ("
        "    SELECT id, priority, seq FROM message WHERE queue = wanted.queue"
        "    AND tenant_id = waiting.id AND lease_id IS NULL"
        "    ORDER BY priority DESC, seq LIMIT most) first) queued"
        "  ORDER BY turn, seq LIMIT most) picked,"
        " LATERAL (SELECT * FROM message WHERE id = picked.id"
        "  AND coalesce(queue = wanted.queue AND lease_id IS NULL, false) FOR NO KEY UPDATE) m"
        " ORDER BY place, picked.turn, picked.seq",
        &table);
    /* clang-format on */
    while (sql_next(&rows)) {
        struct messages *list = &out[sql_place(&rows)];
        list->items = memory_resize(list->items, list->count + 1, sizeof *list->items);
        list->items[list->count] = MESSAGE_BLANK;
        store_read_message(&rows, &list->items[list->count++]);
    }
}

struct messages store_take_queued(struct store *store, const char *queue, size_t limit)
{
    struct messages taken;
    store_take_each_queued(store, &queue, 1, limit, &taken);
    return taken;
}

struct call_request call_request_for(const struct message *message)
{
    struct call_request request = { .tenant_id = message->tenant_id,
                                    .channel = message->channel,
                                    .priority = message->priority };
    TEXT_COPY(request.group, message->line_group);
    TEXT_COPY(request.line, message->target);
    TEXT_COPY(request.queue, message->queue);
    return request;
}

void store_request_call(struct store *store, const struct call_request *request)
{
    sql_gather(store,
               "INSERT INTO call_request (queue, tenant_id, line_group, line, channel, routine)"
               " SELECT * FROM unnest($1, $2, $3, $4, $5, $6)",
               SQL_TEXT(request->queue), SQL_INT4(request->tenant_id), SQL_TEXT(request->group),
               SQL_TEXT(request->line), SQL_TEXT(channel_names[request->channel]),
               SQL_BOOL(!request->priority));
    store_announce(store, TOPIC_CALLS);
}

#define CALLABLE                                                                                   \
    " FROM call_request c WHERE line_group = $4 AND (channel = 'text' OR NOT $5)"                  \
    " AND (SELECT 1 FROM lease WHERE lease.line = c.line) IS NULL"                                 \
    " AND ($6 IS NULL OR (SELECT state = 'registered' AND node = $6 AND expires_at > now()"        \
    "  FROM sip_login WHERE number = c.line COLLATE \"default\"))"

size_t store_peek_call_requests(struct store *store, const char *group, const char *node,
                                bool text_only, int last_tenant_id, struct call_request *out,
                                size_t limit)
{
    /* clang-format off */
    struct sql_rows rows = sql_run(store,
        TURNS("true", CALLABLE, "line_group, tenant_id")
        "SELECT * FROM (SELECT * FROM (SELECT DISTINCT ON (line) r.*, place FROM turns, LATERAL ("
        "    SELECT *, row_number() OVER (ORDER BY routine, id) AS turn FROM ("
        "     SELECT *" CALLABLE " AND tenant_id = turns.id ORDER BY routine, id LIMIT share) first"
        "   ) r ORDER BY line, turn, place) lines"
        "  ORDER BY turn, place LIMIT $3) chosen"
        " WHERE pg_try_advisory_xact_lock(hashtextextended(line, 1))",
        TURNS_AFTER(last_tenant_id, limit, limit), SQL_TEXT(group), SQL_BOOL(text_only),
        SQL_TEXT(node));
    /* clang-format on */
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
    sql_gather(store, "DELETE FROM call_request WHERE queue = ANY ($1)", SQL_TEXT(queue));
}

void store_renew_call_requests(struct store *store, const struct call_request *requests,
                               size_t count, bool *renewed)
{
    struct sql_table table = { 0 };
    for (size_t i = 0; i < count; i++) {
        const struct call_request *request = &requests[i];
        sql_table_add(&table, SQL_TEXT(*request->line ? request->queue : NULL),
                      SQL_TEXT(request->group), SQL_TEXT(request->line));
        renewed[i] = false;
    }
    /* clang-format off */
    struct sql_rows rows = sql_run_table(store,
        "INSERT INTO call_request (tenant_id, line_group, line, queue, channel, routine)"
        " SELECT tenant_id, coalesce(ready.line_group, wanted.line_group), line, wanted.queue,"
        "  channel, NOT priority FROM unnest($1, $2, $3) wanted (queue, line_group, line),"
        " LATERAL (" QUEUE_TENANTS "SELECT first.* FROM waiting, LATERAL ("
        "  SELECT tenant_id, channel, line_group, priority FROM message WHERE queue = wanted.queue"
        "  AND tenant_id = waiting.id AND lease_id IS NULL AND stage = 'ready'"
        "  AND expires_at > now() ORDER BY priority DESC, seq LIMIT 1) first) ready"
        " RETURNING array_position($1, queue) AS place",
        &table);
    /* clang-format on */
    while (sql_next(&rows))
        renewed[sql_place(&rows)] = true;
}
