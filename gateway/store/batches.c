#include "gateway/store/batches.h"

#include "gateway/base/json_value.h"
#include "gateway/base/text.h"
#include "gateway/store/messages.h"
#include "gateway/store/sql.h"

/* Few enough to hold in memory, even of the longest texts. */
enum { WALKED_AT_ONCE = 200 };

/* clang-format off */
/* A batch's messages of the status s, along the index message_listing. */
#define OF_BATCH(id, tenant, first, last) \
    " FROM message WHERE kind <> 'part' AND tenant_id = " tenant \
    " AND direction COLLATE \"C\" = 'out' AND status COLLATE \"C\" = s" \
    " AND created_at >= " first " AND created_at <= " last " AND batch_id = " id
#define EACH_STATUS " FROM jsonb_array_elements_text($4) s,"
#define WALK(lock) \
    "SELECT m.* FROM (SELECT walk.*" EACH_STATUS " LATERAL (SELECT id, created_at, seq" \
    "  FROM message WHERE kind <> 'part' AND tenant_id = $2 AND direction COLLATE \"C\" = 'out'" \
    "  AND status COLLATE \"C\" = s AND (created_at, seq) > (" SQL_AT_US("$5") ", $6)" \
    "  AND created_at <= $3 AND batch_id = $1 ORDER BY created_at, seq LIMIT $7) walk" \
    " ORDER BY created_at, seq LIMIT $7) list," \
    " LATERAL (SELECT * FROM message WHERE id = list.id LIMIT 1" lock ") m" \
    " ORDER BY list.created_at, list.seq"
/* clang-format on */

enum batch_state store_extend_batch(struct store *store, const struct batch *batch, int64_t now_ms)
{
    struct sql_rows row = sql_run(
        store,
        "INSERT INTO batch (id, tenant_id, name, first_at, last_at)"
        " VALUES ($1, $2, $3, $4, $4) ON CONFLICT (id) DO UPDATE"
        " SET first_at = least(batch.first_at, $4), last_at = greatest(batch.last_at, $4)"
        " RETURNING state",
        SQL_UUID(batch->id), SQL_INT4(batch->tenant_id), SQL_TEXT(batch->name), SQL_TIME(now_ms));
    return sql_next(&row) ? sql_enum(&row, "state", batch_state_names, BATCH_STATE_COUNT)
                          : BATCH_RUNNING;
}

void store_count_batch_rows(struct store *store, const char *id, size_t rows_read, size_t accepted)
{
    sql_send(store,
             "UPDATE batch SET rows_read = greatest(rows_read, $2),"
             " accepted = greatest(accepted, $3) WHERE id = $1",
             SQL_UUID(id), SQL_INT4(rows_read), SQL_INT4(accepted));
}

void store_set_batch_state(struct store *store, const struct batch *batch)
{
    sql_send(store,
             "UPDATE batch SET state = $2, swept_us = $3, swept_seq = CASE WHEN $5 THEN $4 END "
             "WHERE id = $1",
             SQL_UUID(batch->id), SQL_TEXT(batch_state_names[batch->state]),
             SQL_INT(batch->swept.created_us), SQL_INT(batch->swept.seq),
             SQL_BOOL(batch->sweeping));
}

static bool next_batch(struct sql_rows *row, struct batch *out)
{
    if (!sql_next(row))
        return false;
    sql_uuid(row, "id", out->id);
    out->seq = sql_int(row, "seq");
    out->tenant_id = (int)sql_int(row, "tenant_id");
    TEXT_COPY(out->name, sql_text(row, "name"));
    out->state = sql_enum(row, "state", batch_state_names, BATCH_STATE_COUNT);
    out->first_ms = sql_time(row, "first_at");
    out->last_ms = sql_time(row, "last_at");
    out->rows_read = (size_t)sql_int(row, "rows_read");
    out->accepted = (size_t)sql_int(row, "accepted");
    out->sweeping = !sql_is_null(row, "swept_seq");
    out->swept = (struct message_place){ sql_int(row, "swept_us"), sql_int(row, "swept_seq") };
    return true;
}

bool store_find_batch(struct store *store, const char *id, struct batch *out)
{
    struct sql_rows row = sql_run(store, "SELECT * FROM batch WHERE id = $1", SQL_UUID(id));
    return next_batch(&row, out);
}

bool store_lock_batch(struct store *store, const char *id, struct batch *out)
{
    struct sql_rows row =
        sql_run(store, "SELECT * FROM batch WHERE id = $1 FOR NO KEY UPDATE", SQL_UUID(id));
    return next_batch(&row, out);
}

bool store_lock_sweeping_batch(struct store *store, struct batch *out)
{
    struct sql_rows row = sql_run(store, "SELECT * FROM batch WHERE swept_seq IS NOT NULL"
                                         " ORDER BY seq LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED");
    return next_batch(&row, out);
}

size_t store_list_batches(struct store *store, int tenant_id, int64_t before_seq, size_t limit,
                          struct batch *out)
{
    struct sql_rows rows =
        tenant_id ? sql_run(store,
                            "SELECT * FROM batch WHERE tenant_id = $3 AND seq < $1"
                            " ORDER BY seq DESC LIMIT $2",
                            SQL_INT(before_seq), SQL_INT(limit), SQL_INT4(tenant_id))
                  : sql_run(store, "SELECT * FROM batch WHERE seq < $1 ORDER BY seq DESC LIMIT $2",
                            SQL_INT(before_seq), SQL_INT(limit));
    size_t count = 0;
    while (count < limit && next_batch(&rows, &out[count]))
        count++;
    return count;
}

void store_count_batch(struct store *store, const struct batch *batch, unsigned statuses,
                       int64_t counts[STATUS_COUNT])
{
    json_t *names = json_from_set(statuses, status_names, STATUS_COUNT);
    struct sql_rows rows =
        sql_run(store,
                "SELECT s, count" EACH_STATUS
                " LATERAL (SELECT count(*)" OF_BATCH("$1", "$2", "$5", "$3") ") counted",
                SQL_UUID(batch->id), SQL_INT4(batch->tenant_id), SQL_TIME(batch->last_ms),
                SQL_JSON(names), SQL_TIME(batch->first_ms));
    json_decref(names);
    while (sql_next(&rows))
        counts[sql_enum(&rows, "s", status_names, STATUS_COUNT)] = sql_int(&rows, "count");
}

struct messages store_walk_batch(struct store *store, const struct batch *batch, unsigned statuses,
                                 struct message_place after, bool lock)
{
    json_t *names = json_from_set(statuses, status_names, STATUS_COUNT);
    if (!after.seq)
        after.created_us = batch->first_ms * 1000;
    const struct sql_value values[] = {
        SQL_UUID(batch->id),     SQL_INT4(batch->tenant_id), SQL_TIME(batch->last_ms),
        SQL_JSON(names),         SQL_INT(after.created_us),  SQL_INT(after.seq),
        SQL_INT(WALKED_AT_ONCE), { SQL_TYPE_END },
    };
    struct sql_rows rows =
        sql_run_values(store, lock ? WALK(" FOR NO KEY UPDATE") : WALK(""), values);
    json_decref(names);
    return store_read_messages(rows);
}

size_t store_forget_batches(struct store *store, int64_t age_ms, size_t limit)
{
    json_t *names = json_from_set((1u << STATUS_COUNT) - 1, status_names, STATUS_COUNT);
    /* clang-format off */
    size_t count = sql_count(sql_run(
        store,
        "DELETE FROM batch WHERE id = ANY (ARRAY(SELECT id FROM batch b"
        " WHERE last_at <= now() - $1 * interval '1 ms'"
        " AND NOT EXISTS (SELECT FROM jsonb_array_elements_text($3) s,"
        "  LATERAL (SELECT" OF_BATCH("b.id", "b.tenant_id", "b.first_at", "b.last_at") " LIMIT 1) m)"
        " ORDER BY last_at LIMIT $2 FOR UPDATE SKIP LOCKED))",
        SQL_INT(age_ms), SQL_INT(limit), SQL_JSON(names)));
    /* clang-format on */
    json_decref(names);
    return count;
}
