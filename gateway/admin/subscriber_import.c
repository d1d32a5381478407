#include "gateway/admin/subscriber_import.h"

#include <ctype.h>

#include "gateway/admin/spreadsheet.h"
#include "gateway/admin/subscribers.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/numbering/pattern.h"
#include "gateway/service/deliver/subscriber.h"

static const char *const columns[] = {
    "number",        "tenant",          "subscribed",       "protocol",   "alphabet",
    "clip",          "protected",       "suspended",        "timezone",   "refuse_anonymous",
    "advertising",   "language",        "caller_id_suffix", "tx_gain_db", "opening_delay_ms",
    "always_spoken", "refuses_reports",
};

/* Spreadsheets capitalise what is typed into them. */
static void tidy_cells(json_t *cells)
{
    for (size_t i = 1; i < COUNT_OF(columns); i++) {
        char text[2 * NAME_SIZE];
        json_t *cell = json_object_get(cells, columns[i]);
        if (!cell || !TEXT_COPY(text, json_string_value(cell)))
            continue;
        bool keeps_case = text_equal(columns[i], "tenant") || text_equal(columns[i], "timezone");
        for (char *at = text; *at && !keeps_case; at++)
            *at = (char)tolower((unsigned char)*at);
        json_string_set(cell, text_trim(text));
    }
}

/* `seen` has the row of each number so far. The line is not locked, since one transaction cannot
 * hold many thousands of locks. */
static enum smc_err import_row(struct operation *op, const struct csv_row *row, json_t *seen)
{
    const struct config_dialplan *plan = &op->service->config->dialplan;
    char number[NUMBER_SIZE];
    struct fault *fault = op->fault;
    *fault = row->fault;
    if (!row->cells || spreadsheet_mend_number(plan, row->cells, "number", fault))
        return fault->code;
    const char *typed = json_string_value(json_object_get(row->cells, "number"));
    if (pattern_parse_line(plan, typed ? typed : "", "number", number, fault))
        return fault->code;
    json_t *earlier = json_object_get(seen, number);
    if (earlier)
        return fault_set(fault, SMC_ERR_INVALID, "number", "%s is also in row %lld", number,
                         json_integer_value(earlier));
    json_object_set_new(seen, number, json_integer((json_int_t)row->number));
    tidy_cells(row->cells);

    struct subscriber line;
    struct operation of_row = *op;
    store_find_subscriber(op->store, number, &line);
    line.subscribed = true;
    fields_open(&of_row.fields, row->cells, true, fault);
    fields_number(&of_row.fields, "number", FIELD_OPTIONAL);
    subscribers_read_options(&of_row, &line);
    enum smc_err err = fields_close(&of_row.fields);
    if (!err)
        subscriber_save(op->service, &line);
    return err;
}

struct csv_options subscriber_import_options(const struct config *config)
{
    return (struct csv_options){ .columns = columns,
                                 .column_count = COUNT_OF(columns),
                                 .required_count = 1,
                                 .rows_max = (size_t)config->http.max_batch_rows };
}

enum smc_err subscriber_import(struct operation *op, struct csv_reader *table)
{
    struct csv_row row;
    enum smc_err err = SMC_OK;
    json_t *seen = json_object();
    while (!err && !store_failed(op->store) && csv_next(table, &row))
        err = import_row(op, &row, seen);
    if (err) {
        struct fault cause = *op->fault;
        fault_describe(op->fault, err, cause.field, "row %zu: %s", row.number, cause.detail);
    } else {
        op->result = json_pack("{sIsO}", "imported", (json_int_t)json_object_size(seen),
                               "ignored_columns", csv_ignored_columns(table));
    }
    json_decref(seen);
    return err;
}
