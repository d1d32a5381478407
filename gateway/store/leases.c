#include "gateway/store/leases.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/sql.h"

#define IDS "(SELECT string_to_array($2, ',')::uuid[])::uuid[]"

int64_t store_open_lease(struct store *store, const struct call_request *what, const char *holder,
                         int64_t for_ms)
{
    struct sql_rows row =
        sql_run(store,
                "INSERT INTO lease (until, holder, line, line_group, queue)"
                " VALUES (clock_timestamp() + $1 * interval '1 ms', $2, $3, $4, $5)"
                " ON CONFLICT (line) DO UPDATE SET id = excluded.id, until = excluded.until,"
                "  holder = excluded.holder WHERE lease.holder IS NULL AND excluded.queue IS NULL"
                " RETURNING id",
                SQL_INT(for_ms), SQL_TEXT(holder), SQL_TEXT(what->line), SQL_TEXT(what->group),
                SQL_TEXT(what->queue));
    return sql_next(&row) ? sql_int(&row, "id") : 0;
}

void store_lease_messages(struct store *store, int64_t lease_id, const struct messages *messages)
{
    struct writer ids = { 0 };
    int64_t *stamps = memory_zeroed(messages->count, sizeof *stamps);
    for (size_t i = 0; i < messages->count; i++) {
        writer_format(&ids, "%s%s", i ? "," : "", messages->items[i].id);
        stamps[i] = messages->items[i].stamped_ms / 1000;
    }
    sql_send(store,
             "WITH noted AS (UPDATE lease SET message_ids = " IDS " WHERE id = $1)"
             " UPDATE message SET lease_id = $1,"
             " stamped_at = to_timestamp(nullif($3[array_position(" IDS ", id)], 0))"
             " WHERE id = ANY (" IDS ")",
             SQL_INT(lease_id), SQL_TEXT(writer_string(&ids)), SQL_INTS(stamps, messages->count));
    writer_free(&ids);
    free(stamps);
}

size_t store_renew_leases(struct store *store, const int64_t *ids, size_t count, int64_t for_ms,
                          int64_t *renewed)
{
    struct sql_rows rows =
        sql_run(store,
                "UPDATE lease SET until = clock_timestamp() + $2 * interval '1 ms'"
                " WHERE id = ANY ($1) AND holder IS NOT NULL RETURNING id",
                SQL_INTS(ids, count), SQL_INT(for_ms));
    for (count = 0; sql_next(&rows); count++)
        renewed[count] = sql_int(&rows, "id");
    return count;
}

bool store_empty_lease(struct store *store, int64_t lease_id, struct call_request *what)
{
    struct sql_rows row = sql_run(
        store,
        "WITH held AS (SELECT * FROM lease WHERE id = $1 FOR UPDATE),"
        " freed AS (UPDATE message SET lease_id = NULL"
        "  WHERE id = ANY ((SELECT message_ids FROM held)::uuid[]) AND lease_id = $1 RETURNING 1)"
        " SELECT line, line_group, queue, (SELECT count(*) FROM freed) AS freed FROM held",
        SQL_INT(lease_id));
    if (!sql_next(&row))
        return false;
    TEXT_COPY(what->group, sql_text(&row, "line_group"));
    TEXT_COPY(what->line, sql_text(&row, "line"));
    TEXT_COPY(what->queue, sql_text(&row, "queue"));
    if (sql_int(&row, "freed") > 0) {
        store_announce(store, TOPIC_DUE);
        store_announce(store, *what->line ? TOPIC_CALLS : TOPIC_PEERS);
    }
    return true;
}

void store_close_lease(struct store *store, int64_t lease_id, int64_t rest_ms)
{
    if (rest_ms == 0) {
        sql_send(store, "DELETE FROM lease WHERE id = $1", SQL_INT(lease_id));
        return;
    }
    sql_send(store,
             "UPDATE lease SET until = now() + $2 * interval '1 ms', holder = NULL, queue = NULL,"
             " message_ids = '{}' WHERE id = $1",
             SQL_INT(lease_id), SQL_INT(rest_ms));
    store_announce(store, TOPIC_DUE);
}

void store_forget_parts_sent(struct store *store, int64_t lease_id)
{
    sql_send(store,
             "UPDATE message SET units_done = 0"
             " WHERE id = ANY ((SELECT message_ids FROM lease WHERE id = $1)::uuid[])"
             " AND lease_id = $1 AND channel = 'text' AND units_done > 0",
             SQL_INT(lease_id));
}

size_t store_expired_leases(struct store *store, struct expired_lease *out, size_t limit)
{
    struct sql_rows rows = sql_run(
        store, "SELECT id, holder FROM lease WHERE until <= now() LIMIT $1 FOR UPDATE SKIP LOCKED",
        SQL_INT(limit));
    size_t count = 0;
    for (; sql_next(&rows); count++) {
        out[count].id = sql_int(&rows, "id");
        TEXT_COPY(out[count].holder, sql_text(&rows, "holder"));
    }
    return count;
}

void store_end_rest(struct store *store, const char *line)
{
    sql_send(store, "DELETE FROM lease WHERE line = $1 AND holder IS NULL", SQL_TEXT(line));
    store_announce(store, TOPIC_CALLS);
}
