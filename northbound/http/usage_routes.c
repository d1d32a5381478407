/* usage_routes.c - counts by day, channel and outcome, as JSON or CSV. */
#include "gateway/admin/usage.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "northbound/http/call.h"

enum format { FORMAT_JSON, FORMAT_CSV };

static const char *const formats[] = { "json", "csv" };
static const char *const columns[] = { "day",     "tenant",   "direction", "channel",
                                       "outcome", "messages", "parts" };

static void write_csv(struct writer *out, const json_t *rows)
{
    csv_write_row(out, columns, COUNT_OF(columns));
    for (size_t row = 0; row < json_array_size(rows); row++) {
        const char *cells[COUNT_OF(columns)];
        char counts[COUNT_OF(columns)][24];
        for (size_t i = 0; i < COUNT_OF(columns); i++) {
            const json_t *value = json_object_get(json_array_get(rows, row), columns[i]);
            TEXT_FORMAT(counts[i], "%lld", json_integer_value(value));
            cells[i] = json_is_integer(value) ? counts[i] : json_string_value(value);
        }
        csv_write_row(out, cells, COUNT_OF(columns));
    }
}

static enum smc_err get_usage(struct operation *op)
{
    struct rest_call *call = rest_call_of(op);
    const char *accepted = httpd_header(call->request, "Accept");
    int format = accepted && text_starts_with(accepted, "text/csv") ? FORMAT_CSV : FORMAT_JSON;
    fields_choice(&op->fields, "format", formats, COUNT_OF(formats), &format);
    enum smc_err err = usage_list(op);
    if (!err && format == FORMAT_CSV) {
        write_csv(&call->bytes, json_object_get(op->result, "usage"));
        call->content_type = "text/csv; charset=utf-8";
    }
    return err;
}

const struct rest_route rest_usage_routes[] = {
    { "GET", "/v1/usage", REST_TENANT, SCOPE_MANAGE, .work = get_usage },
    { "GET", "/admin/v1/usage", REST_ADMIN, .work = get_usage },
    { 0 },
};
