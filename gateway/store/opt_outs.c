#include "gateway/store/opt_outs.h"

#include "gateway/base/text.h"
#include "gateway/store/messages.h"
#include "gateway/store/sql.h"

#define WAITING_FOR(number, tenant_id)                                                             \
    " FROM message WHERE kind <> 'part' AND recipient COLLATE \"C\" = " number                     \
    " AND status COLLATE \"C\" IN ('queued', 'scheduled') AND tenant_id + 0 = " tenant_id          \
    " AND lease_id IS NULL AND stage <> 'following'"

json_t *store_add_opt_outs(struct store *store, int tenant_id, enum opt_out_source source,
                           const json_t *numbers)
{
    /* clang-format off */
    struct sql_rows rows = sql_run(
        store,
        "INSERT INTO opt_out (tenant_id, number, source)"
        " SELECT $1, jsonb_array_elements_text($2), $3 ON CONFLICT DO NOTHING"
        " RETURNING number, (SELECT true" WAITING_FOR("number", "$1") " LIMIT 1) AS awaited",
        SQL_INT4(tenant_id), SQL_JSON(numbers), SQL_TEXT(opt_out_source_names[source]));
    /* clang-format on */
    json_t *added = json_object();
    while (sql_next(&rows))
        json_object_set_new(added, sql_text(&rows, "number"),
                            json_boolean(sql_bool(&rows, "awaited")));
    return added;
}

bool store_delete_opt_out(struct store *store, int tenant_id, const char *number)
{
    return sql_count(sql_run(store, "DELETE FROM opt_out WHERE tenant_id = $1 AND number = $2",
                             SQL_INT4(tenant_id), SQL_TEXT(number))) > 0;
}

bool store_next_opt_out(struct sql_rows *rows, struct opt_out *out)
{
    if (!sql_next(rows))
        return false;
    *out = (struct opt_out){ .tenant_id = (int)sql_int(rows, "tenant_id"),
                             .source = sql_enum(rows, "source", opt_out_source_names,
                                                OPT_OUT_SOURCE_COUNT),
                             .created_ms = sql_time(rows, "created_at") };
    TEXT_COPY(out->number, sql_text(rows, "number"));
    return true;
}

bool store_find_opt_out(struct store *store, int tenant_id, const char *number, struct opt_out *out)
{
    struct sql_rows row =
        sql_run(store, "SELECT * FROM opt_out WHERE tenant_id = $1 AND number = $2",
                SQL_INT4(tenant_id), SQL_TEXT(number));
    return store_next_opt_out(&row, out);
}

struct sql_rows store_list_opt_outs(struct store *store, int tenant_id, const char *after,
                                    size_t limit)
{
    return sql_run(store,
                   "SELECT * FROM opt_out WHERE tenant_id = $1 AND number > coalesce($2, '') ORDER "
                   "BY number LIMIT $3",
                   SQL_INT4(tenant_id), SQL_TEXT(after), SQL_INT(limit));
}

json_t *store_read_opt_outs(struct store *store, int tenant_id, size_t limit)
{
    struct sql_rows rows =
        sql_run(store, "SELECT number FROM opt_out WHERE tenant_id = $1 LIMIT $2",
                SQL_INT4(tenant_id), SQL_INT(limit + 1));
    json_t *numbers = sql_count(rows) > limit ? NULL : json_object();
    while (numbers && sql_next(&rows))
        json_object_set_new(numbers, sql_text(&rows, "number"), json_true());
    return numbers;
}

void store_note_opt_outs(struct store *store, const json_t *tenant_ids)
{
    sql_send(store,
             "UPDATE tenant SET has_opt_outs = true"
             " WHERE id = ANY (ARRAY(SELECT jsonb_array_elements($1)::integer))",
             SQL_JSON(tenant_ids));
}

struct messages store_take_waiting_for(struct store *store, const char *number, int tenant_id)
{
    return store_read_messages(
        sql_run(store, "SELECT *" WAITING_FOR("$1", "$2") " ORDER BY seq FOR NO KEY UPDATE",
                SQL_TEXT(number), SQL_INT4(tenant_id)));
}
