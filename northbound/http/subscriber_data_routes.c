/* subscriber_data_routes.c - importing subscribers from a spreadsheet, and erasing one's data. */
#include <ctype.h>

#include "gateway/admin/retention.h"
#include "gateway/admin/subscribers.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/numbering/pattern.h"
#include "northbound/http/rest.h"
#include "northbound/http/spreadsheet.h"

static const char *const columns[] = {
    "number",    "tenant",    "subscribed", "protocol",         "alphabet",    "clip",
    "protected", "suspended", "timezone",   "refuse_anonymous", "advertising", "language",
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

/* seen has the row of each number so far. */
static enum smc_err import_row(struct service *service, const struct csv_row *row, json_t *seen,
                               struct fault *fault)
{
    const struct config_dialplan *plan = &service->config->dialplan;
    char number[NUMBER_SIZE];
    struct fields fields;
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
    fields_open(&fields, row->cells, true, fault);
    return subscribers_import(service, number, &fields);
}

static enum smc_err import_lines(struct service *service, struct rest_call *call,
                                 struct fault *fault)
{
    struct csv_reader *table;
    struct csv_options options = { .columns = columns,
                                   .column_count = COUNT_OF(columns),
                                   .required_count = 1,
                                   .rows_max = (size_t)service->config->http.max_batch_rows };
    enum smc_err err = spreadsheet_open(call->request, options, &table, fault);
    if (err)
        return err;
    struct csv_row row;
    json_t *seen = json_object();
    while (!err && !store_failed(service->store) && csv_next(table, &row))
        err = import_row(service, &row, seen, fault);
    if (err) {
        struct fault cause = *fault;
        fault_describe(fault, err, cause.field, "row %zu: %s", row.number, cause.detail);
    } else {
        call->result = json_pack("{sIsO}", "imported", (json_int_t)json_object_size(seen),
                                 "ignored_columns", csv_ignored_columns(table));
    }
    json_decref(seen);
    csv_close(table);
    return err;
}

static enum smc_err erase_number(struct service *service, struct rest_call *call,
                                 struct fault *fault)
{
    struct fields body;
    httpd_body_fields(call->request, &body, fault);
    return retention_erase_number(service, &body, &call->result, fault);
}

const struct rest_route rest_subscriber_data_routes[] = {
    { "POST", "/admin/v1/subscribers", REST_ADMIN, .work = import_lines,
      .body_max = HTTPD_BODY_LARGE },
    { "POST", "/admin/v1/erasures", REST_ADMIN, .work = erase_number },
    { 0 },
};
