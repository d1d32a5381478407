#include "gateway/store/attempts.h"

#include "gateway/store/sql.h"

void store_insert_attempt(struct store *store, const struct message *message,
                          const struct attempt *attempt)
{
    int64_t now_ms = store_now_ms(store);
    sql_gather(
        store,
        "INSERT INTO attempt (message_id, number, started_at, ended_at, channel, target, port,"
        " cause, detail, transliterated, confirmed, trace)"
        " SELECT * FROM unnest($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)",
        SQL_UUID(message->id), SQL_INT4(message->attempts),
        SQL_TIME(attempt->started_ms ? attempt->started_ms : now_ms),
        SQL_TIME(attempt->ended_ms ? attempt->ended_ms : now_ms),
        SQL_TEXT(channel_names[message->channel]), SQL_TEXT(message->target),
        SQL_TEXT(attempt->port), SQL_TEXT(cause_info(attempt->cause)->name),
        SQL_TEXT(attempt->detail), SQL_BOOL(attempt->transliterated), SQL_BOOL(attempt->confirmed),
        SQL_JSON(attempt->trace));
}

struct sql_rows store_list_attempts(struct store *store, const char *message_id)
{
    return sql_run(store, "SELECT * FROM attempt WHERE message_id = $1 ORDER BY number",
                   SQL_UUID(message_id));
}

bool store_next_attempt(struct sql_rows *rows, struct past_attempt *out)
{
    if (!sql_next(rows))
        return false;
    *out = (struct past_attempt){ .number = (int)sql_int(rows, "number"),
                                  .started_ms = sql_time(rows, "started_at"),
                                  .ended_ms = sql_time(rows, "ended_at"),
                                  .channel = sql_text(rows, "channel"),
                                  .port = sql_text(rows, "port"),
                                  .cause = sql_text(rows, "cause"),
                                  .detail = sql_text(rows, "detail"),
                                  .transliterated = sql_bool(rows, "transliterated"),
                                  .confirmed = sql_bool(rows, "confirmed"),
                                  .trace = sql_json(rows, "trace") };
    return true;
}
