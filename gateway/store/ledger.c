#include "gateway/store/ledger.h"

#include "gateway/store/sql.h"

#define MONTH "to_date($2, 'YYYY-MM')"

void store_insert_entry(struct store *store, const struct ledger_entry *entry)
{
    sql_copy(store, "COPY ledger (tenant_id, kind, amount, subject, reference) FROM STDIN BINARY",
             SQL_INT4(entry->tenant_id), SQL_TEXT(entry_kind_names[entry->kind]),
             SQL_INT(entry->amount), SQL_UUID(entry->subject), SQL_TEXT(entry->reference));
}

void store_add_to_balance(struct store *store, int tenant_id, int64_t amount)
{
    sql_send(
        store,
        "INSERT INTO ledger_month VALUES ($1, date_trunc('month', now() AT TIME ZONE 'UTC'), $2)"
        " ON CONFLICT (tenant_id, month) DO UPDATE SET amount = ledger_month.amount + $2",
        SQL_INT4(tenant_id), SQL_INT(amount));
}

static int64_t read_sum(struct sql_rows row)
{
    return sql_next(&row) ? sql_int(&row, "sum") : 0;
}

int64_t store_balance(struct store *store, int tenant_id)
{
    return read_sum(sql_run(store,
                            "SELECT sum(amount)::bigint FROM ledger_month WHERE tenant_id = $1",
                            SQL_INT4(tenant_id)));
}

int64_t store_opening_balance(struct store *store, int tenant_id, const char *month)
{
    return read_sum(sql_run(
        store,
        "SELECT sum(amount)::bigint FROM ledger_month WHERE tenant_id = $1 AND month < " MONTH,
        SQL_INT4(tenant_id), SQL_TEXT(month)));
}

bool store_find_credit(struct store *store, int tenant_id, const char *reference, int64_t *amount)
{
    struct sql_rows row =
        sql_run(store, "SELECT amount FROM ledger WHERE tenant_id = $1 AND reference = $2",
                SQL_INT4(tenant_id), SQL_TEXT(reference));
    if (!sql_next(&row))
        return false;
    *amount = sql_int(&row, "amount");
    return true;
}

struct sql_rows store_list_entries(struct store *store, int tenant_id, int64_t before_id,
                                   size_t limit)
{
    return sql_run(
        store,
        "SELECT id AS entry_id, kind AS entry_kind, at, amount, subject, reference FROM ledger"
        " WHERE tenant_id = $1 AND id < $2 ORDER BY id DESC LIMIT $3",
        SQL_INT4(tenant_id), SQL_INT(before_id), SQL_INT(limit));
}

bool store_next_entry(struct sql_rows *rows, struct ledger_entry *out)
{
    if (!sql_next(rows))
        return false;
    *out = (struct ledger_entry){ .kind = sql_enum(rows, "entry_kind", entry_kind_names,
                                                   ENTRY_KIND_COUNT),
                                  .amount = sql_int(rows, "amount"),
                                  .reference = sql_text(rows, "reference"),
                                  .id = sql_int(rows, "entry_id"),
                                  .at_ms = sql_time(rows, "at") };
    sql_uuid(rows, "subject", out->subject);
    return true;
}

struct sql_rows store_list_statement(struct store *store, int tenant_id, const char *month,
                                     const char *after_subject, size_t limit)
{
    return sql_run(
        store,
        /* One page of subjects, each with its sum, */
        "SELECT * FROM (SELECT subject, min(id) AS entry_id, min(at) AS at,"
        "  (array_agg(kind ORDER BY id))[1] AS entry_kind, sum(amount)::bigint AS amount,"
        "  min(reference) AS reference FROM ledger WHERE tenant_id = $1 AND month = " MONTH
        "  AND subject > coalesce($3, " SQL_FIRST_UUID ")"
        "  GROUP BY subject ORDER BY subject LIMIT $4) sums"
        /* and its message, while that is kept. The || unpacks a long body once, not for each part.
         */
        " LEFT JOIN LATERAL (SELECT sender, recipient, kind, direction, channel, status,"
        "  extra ->> 'reference' AS own_reference,"
        "  (coalesce(extra -> 'erased', body_outline(body || '') -> 'erased') -> 'parts')::integer"
        "  AS parts FROM message WHERE id = subject LIMIT 1) m ON true"
        " ORDER BY subject",
        SQL_INT4(tenant_id), SQL_TEXT(month), SQL_UUID(after_subject), SQL_INT(limit));
}

bool store_next_statement_line(struct sql_rows *rows, struct statement_line *out)
{
    if (!store_next_entry(rows, &out->sum))
        return false;
    out->from = sql_text(rows, "sender");
    out->to = sql_text(rows, "recipient");
    out->reference = sql_text(rows, "own_reference");
    out->kind = sql_enum(rows, "kind", kind_names, KIND_COUNT);
    out->direction = sql_enum(rows, "direction", direction_names, DIRECTION_COUNT);
    out->channel_name = sql_text(rows, "channel");
    out->status_name = sql_text(rows, "status");
    out->parts = (int)sql_int(rows, "parts");
    return true;
}
