#include "gateway/admin/statement.h"

#include "gateway/admin/export.h"
#include "gateway/base/clock.h"
#include "gateway/base/json_value.h"
#include "gateway/base/text.h"
#include "gateway/model/money.h"

enum { LINES_A_PAGE = 1000 };

static const char *const columns[] = { "at",      "kind",  "id",     "reference", "from",    "to",
                                       "channel", "parts", "status", "amount",    "balance", NULL };

/* Of a text between telephones, its tenant is not told the numbers. */
static json_t *describe(const struct statement_line *line)
{
    const struct ledger_entry *sum = &line->sum;
    const char *kind = sum->kind == ENTRY_CREDIT ? "credit" : "message";
    if (!*line->to)
        return json_pack("{ss ss ss}", "kind", kind, "id", sum->subject, "reference",
                         sum->reference);
    bool shows_numbers = line->direction != DIRECTION_INTERNAL;
    /* clang-format off */
    return json_pack("{ss ss ss ss? ss? ss si ss}",
                     "kind", kind,
                     "id", sum->subject,
                     "reference", line->reference,
                     "from", shows_numbers ? line->from : NULL,
                     "to", shows_numbers ? line->to : NULL,
                     "channel", line->channel_name,
                     "parts", line->parts,
                     "status", line->status_name);
    /* clang-format on */
}

static enum smc_err write_row(struct operation *op, json_t *row, int64_t at_ms, int64_t amount,
                              int64_t *balance)
{
    *balance += amount;
    json_object_update_new(row, json_pack("{so so so}", "at", json_time(at_ms), "amount",
                                          money_json(amount), "balance", money_json(*balance)));
    return export_row(op, row);
}

enum smc_err statement_show(struct operation *op)
{
    char start[CLOCK_TEXT_SIZE], after[UUID_SIZE] = "";
    int64_t start_ms, balance = 0;
    enum smc_err err = fields_close(&op->fields);
    if (err)
        return err;
    if (!TEXT_FORMAT(start, "%s-01T00:00:00Z", op->key) || !clock_parse(start, &start_ms) ||
        start_ms < 0)
        return fault_set(op->fault, SMC_ERR_NOT_FOUND, "month", "a month is written as 2030-01");
    export_open(op, columns);
    err = write_row(op, json_pack("{ss}", "kind", "opening"), start_ms,
                    store_opening_balance(op->store, op->tenant->id, op->key), &balance);
    for (size_t count = LINES_A_PAGE; !err && count == LINES_A_PAGE;) {
        struct sql_rows rows =
            store_list_statement(op->store, op->tenant->id, op->key, after, LINES_A_PAGE);
        struct statement_line line;
        for (count = 0; !err && store_next_statement_line(&rows, &line); count++) {
            TEXT_COPY(after, line.sum.subject);
            /* A part's charge has passed to its whole message. */
            if (line.kind != KIND_PART || line.sum.amount)
                err = write_row(op, describe(&line), line.sum.at_ms, line.sum.amount, &balance);
        }
    }
    return err;
}
