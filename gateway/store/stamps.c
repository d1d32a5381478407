#include "gateway/store/stamps.h"

#include "gateway/base/writer.h"
#include "gateway/store/sql.h"

struct stamps store_find_stamps(struct store *store, const char *line)
{
    struct stamps stamps = { 0 };
    struct sql_rows row =
        sql_run(store, "SELECT runs FROM line_stamps WHERE line = $1", SQL_TEXT(line));
    struct reader bytes = sql_next(&row) ? sql_bytes(&row, "runs") : (struct reader){ 0 };
    for (struct stamp_run run; stamps.count < STAMP_RUNS_MAX && reader_be32(&bytes, &run.first) &&
                               reader_be32(&bytes, &run.last);)
        stamps.runs[stamps.count++] = run;
    return stamps;
}

void store_save_stamps(struct store *store, const char *line, const struct stamps *stamps)
{
    struct writer bytes = { 0 };
    for (size_t i = 0; i < stamps->count; i++) {
        writer_be32(&bytes, stamps->runs[i].first);
        writer_be32(&bytes, stamps->runs[i].last);
    }
    sql_send(store,
             "INSERT INTO line_stamps (line, runs) VALUES ($1, $2)"
             " ON CONFLICT (line) DO UPDATE SET runs = $2, used_on = DEFAULT",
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
