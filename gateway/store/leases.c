#include "gateway/store/leases.h"

#include <string.h>

#include "gateway/base/text.h"
#include "gateway/store/messages.h"
#include "gateway/store/sql.h"

void store_open_leases(struct store *store, const struct call_request *what, size_t count,
                       const char *holder, int64_t for_ms, int64_t *ids)
{
    struct sql_table table = { 0 };
    for (size_t i = 0; i < count; i++)
        sql_table_add(&table, SQL_INT(for_ms), SQL_TEXT(holder), SQL_TEXT(what[i].line),
                      SQL_TEXT(what[i].group), SQL_TEXT(what[i].queue));
    struct sql_rows rows = sql_run_table(
        store,
        "INSERT INTO lease (until, holder, line, line_group, queue)"
        " SELECT clock_timestamp() + unnest($1) * interval '1 ms', unnest($2), unnest($3),"
        "  unnest($4), unnest($5)"
        " ON CONFLICT (line) DO UPDATE SET id = excluded.id, until = excluded.until,"
        "  holder = excluded.holder WHERE lease.holder IS NULL AND excluded.queue IS NULL"
        " RETURNING id, array_position($3, line) AS place",
        &table);
    memset(ids, 0, count * sizeof *ids);
    while (sql_next(&rows))
        ids[sql_place(&rows)] = sql_int(&rows, "id");
}

void store_lease_messages(struct store *store, int64_t lease_id, const struct messages *messages)
{
    struct writer ids = { 0 };
    for (size_t i = 0; i < messages->count; i++) {
        const struct message *message = &messages->items[i];
        writer_format(&ids, "%s%s", i ? "," : "", message->id);
        sql_gather(store, "UPDATE message" SQL_SET_EACH("lease_id, stamped_at", "$2[i], $3[i]"),
                   SQL_UUID(message->id), SQL_INT(lease_id), SQL_TIME(message->stamped_ms));
    }
    sql_gather(store,
               "UPDATE lease" SQL_SET_EACH("message_ids", "string_to_array($2[i], ',')::uuid[]"),
               SQL_INT(lease_id), SQL_TEXT(writer_string(&ids)));
    writer_free(&ids);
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

/* In a statement of its own, which sees a pause that the freeing had to wait for. */
static struct messages of_stopped_batches(struct store *store, const json_t *ids)
{
    return store_read_messages(
        sql_run(store,
                "SELECT * FROM message"
                " WHERE id = ANY (ARRAY(SELECT jsonb_array_elements_text($1)::uuid))"
                " AND (SELECT state <> 'running' FROM batch WHERE id = batch_id)",
                SQL_JSON(ids)));
}

struct messages store_empty_leases(struct store *store, const int64_t *ids, size_t count,
                                   struct call_request *what)
{
    json_t *in_batches = NULL;
    struct sql_table table = { 0 };
    for (size_t i = 0; i < count; i++) {
        sql_table_add(&table, SQL_INT(ids[i]));
        what[i] = (struct call_request){ 0 };
    }
    struct sql_rows rows = sql_run_table(
        store,
        "WITH held AS (SELECT * FROM lease WHERE id = ANY ($1) FOR UPDATE),"
        " freed AS (UPDATE message SET lease_id = NULL"
        "  WHERE id = ANY (ARRAY(SELECT unnest(message_ids) FROM held)) AND lease_id = ANY ($1)"
        "  RETURNING id, batch_id)"
        " SELECT line, line_group, queue, array_position($1, id) AS place,"
        " (SELECT count(*) FROM freed) AS freed,"
        " (SELECT jsonb_agg(id) FROM freed WHERE batch_id IS NOT NULL) AS in_batches FROM held",
        &table);
    while (sql_next(&rows)) {
        struct call_request *was = &what[sql_place(&rows)];
        TEXT_COPY(was->group, sql_text(&rows, "line_group"));
        TEXT_COPY(was->line, sql_text(&rows, "line"));
        TEXT_COPY(was->queue, sql_text(&rows, "queue"));
        if (sql_int(&rows, "freed") > 0) {
            store_announce(store, TOPIC_DUE);
            store_announce(store, *was->line ? TOPIC_CALLS : TOPIC_PEERS);
        }
        if (!in_batches)
            in_batches = sql_json(&rows, "in_batches");
    }
    struct messages stopped =
        in_batches ? of_stopped_batches(store, in_batches) : (struct messages){ 0 };
    json_decref(in_batches);
    return stopped;
}

void store_close_lease(struct store *store, int64_t lease_id, int64_t rest_ms)
{
    if (rest_ms == 0) {
        sql_gather(store, "DELETE FROM lease WHERE id = ANY ($1)", SQL_INT(lease_id));
        return;
    }
    sql_gather(
        store,
        "UPDATE lease" SQL_SET_EACH("until, holder, queue, message_ids",
                                    "now() + $2[i] * interval '1 ms', NULL, NULL, '{}'::uuid[]"),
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
