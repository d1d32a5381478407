#include "gateway/store/stamps.h"

#include "gateway/base/writer.h"
#include "gateway/store/sql.h"

void store_find_stamps(struct store *store, const char *const *lines, size_t count,
                       struct stamps *out)
{
    struct sql_table table = { 0 };
    for (size_t i = 0; i < count; i++) {
        sql_table_add(&table, SQL_TEXT(lines[i]));
        out[i].count = 0;
    }
    struct sql_rows rows = sql_run_table(
        store,
        "SELECT runs, array_position($1, line) AS place FROM line_stamps WHERE line = ANY ($1)",
        &table);
    while (sql_next(&rows)) {
        struct stamps *stamps = &out[sql_place(&rows)];
        struct reader bytes = sql_bytes(&rows, "runs");
        for (struct stamp_run run; stamps->count < STAMP_RUNS_MAX &&
                                   reader_be32(&bytes, &run.first) &&
                                   reader_be32(&bytes, &run.last);)
            stamps->runs[stamps->count++] = run;
    }
}

void store_save_stamps(struct store *store, const char *line, const struct stamps *stamps)
{
    struct writer bytes = { 0 };
    for (size_t i = 0; i < stamps->count; i++) {
        writer_be32(&bytes, stamps->runs[i].first);
        writer_be32(&bytes, stamps->runs[i].last);
    }
    sql_gather(store,
               "INSERT INTO line_stamps (line, runs) SELECT * FROM unnest($1, $2)"
               " ON CONFLICT (line) DO UPDATE SET runs = excluded.runs, used_on = DEFAULT",
               SQL_TEXT(line), SQL_BYTES(bytes.bytes, bytes.len));
    writer_free(&bytes);
}

size_t store_forget_stamps(struct store *store, int64_t age_ms, size_t limit)
{
    return sql_count(sql_run(
        store,
        "DELETE FROM line_stamps WHERE line = ANY (ARRAY(SELECT line FROM line_stamps"
        " WHERE used_on < (now() - $1 * interval '1 ms')::date LIMIT $2 FOR UPDATE SKIP LOCKED))",
        SQL_INT(age_ms), SQL_INT(limit)));
}
