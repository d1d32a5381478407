#include "gateway/store/usage.h"

#include "gateway/store/sql.h"

void store_add_usage(struct store *store, const struct usage *usage)
{
    sql_send(
        store,
        "INSERT INTO usage_entry (day, tenant_id, direction, channel, outcome, messages, parts)"
        " VALUES (now() AT TIME ZONE 'UTC', $1, $2, coalesce($3, ''), $4, $5, $6)",
        SQL_INT4(usage->tenant_id), SQL_TEXT(direction_names[usage->direction]),
        SQL_TEXT(channel_names[usage->channel]), SQL_TEXT(status_names[usage->outcome]),
        SQL_INT(usage->messages), SQL_INT(usage->parts));
}

size_t store_fold_usage(struct store *store, size_t limit)
{
    struct sql_rows row = sql_run(
        store,
        "WITH taken AS (DELETE FROM usage_entry WHERE id = ANY (ARRAY(SELECT id FROM usage_entry"
        "  ORDER BY id LIMIT $1 FOR UPDATE SKIP LOCKED)) RETURNING *),"
        " added AS (INSERT INTO usage_day AS old"
        "  SELECT day, tenant_id, direction, channel, outcome, sum(messages), sum(parts)"
        "  FROM taken GROUP BY 1, 2, 3, 4, 5 ORDER BY 1, 2, 3, 4, 5"
        "  ON CONFLICT ON CONSTRAINT usage_day_pkey DO UPDATE"
        "  SET messages = old.messages + excluded.messages, parts = old.parts + excluded.parts)"
        " SELECT count(*) FROM taken",
        SQL_INT(limit));
    return sql_next(&row) ? (size_t)sql_int(&row, "count") : 0;
}

struct sql_rows store_list_usage(struct store *store, int tenant_id, int64_t day_ms)
{
    return sql_run(
        store,
        "SELECT to_char(day, 'YYYY-MM-DD') AS day, name, direction,"
        " nullif(channel, '') AS channel, outcome, id, sum(messages)::bigint AS messages,"
        " sum(parts)::bigint AS parts FROM usage JOIN tenant ON id = tenant_id"
        " WHERE day = ($2 AT TIME ZONE 'UTC')::date"
        " AND $1 IN (0, tenant_id) GROUP BY 1, 2, 3, 4, 5, 6 ORDER BY 1, 2, 3, 4, 5",
        SQL_INT(tenant_id), SQL_TIME(day_ms));
}

bool store_next_usage(struct sql_rows *rows, struct usage *out)
{
    if (!sql_next(rows))
        return false;
    *out =
        (struct usage){ .tenant_id = (int)sql_int(rows, "id"),
                        .direction = sql_enum(rows, "direction", direction_names, DIRECTION_COUNT),
                        .channel = sql_enum(rows, "channel", channel_names, CHANNEL_COUNT),
                        .outcome = sql_enum(rows, "outcome", status_names, STATUS_COUNT),
                        .messages = sql_int(rows, "messages"),
                        .parts = sql_int(rows, "parts"),
                        .day = sql_text(rows, "day") };
    return true;
}
