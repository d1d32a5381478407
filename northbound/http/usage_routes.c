/* usage_routes.c - counts by day, channel and outcome, as JSON or CSV. */
#include "gateway/admin/tenants.h"
#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/http/csv.h"
#include "gateway/store/usage.h"
#include "northbound/http/manage.h"

#define DAY_MS (INT64_C(24) * 3600 * 1000)

enum { DAYS_DEFAULT = 31, DAYS_MAX = 400 };
enum format { FORMAT_JSON, FORMAT_CSV };

static const char *const formats[] = { "json", "csv" };
static const char *const columns[] = { "day",     "tenant",   "direction", "channel",
                                       "outcome", "messages", "parts" };

/* Gives the day's noon. */
static int64_t read_day(struct fields *query, const char *name, int64_t otherwise_ms)
{
    char moment[CLOCK_TEXT_SIZE];
    int64_t ms = otherwise_ms / DAY_MS * DAY_MS + DAY_MS / 2;
    const char *day = fields_text(query, name, FIELD_OPTIONAL);
    if (day && !(TEXT_FORMAT(moment, "%sT12:00:00Z", day) && clock_parse(moment, &ms)))
        fields_refuse(query, name, "\"%s\" must be a date such as 2030-01-31", name);
    return ms;
}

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

static enum smc_err get_usage(struct service *service, struct rest_call *call, struct fault *fault)
{
    struct fields query;
    httpd_query_fields(call->request, &query, fault);
    const char *accepted = httpd_header(call->request, "Accept");
    int format = accepted && text_starts_with(accepted, "text/csv") ? FORMAT_CSV : FORMAT_JSON;
    fields_choice(&query, "format", formats, COUNT_OF(formats), &format);
    int64_t last_ms = read_day(&query, "to", service->now_ms);
    int64_t first_ms = read_day(&query, "from", last_ms - (DAYS_DEFAULT - 1) * DAY_MS);
    if (first_ms > last_ms || last_ms - first_ms >= DAYS_MAX * DAY_MS)
        fields_refuse(&query, "from", "\"from\" and \"to\" must span 1 to %d days", DAYS_MAX);
    const struct tenant *chosen =
        call->who.admin ? tenants_field(service, &query, FIELD_OPTIONAL) : NULL;
    enum smc_err err = fields_close(&query);
    if (err)
        return err;

    int tenant_id = chosen ? chosen->id : call->who.tenant_id;
    json_t *rows = store_list_usage(service->store, tenant_id, first_ms, last_ms);
    if (format == FORMAT_CSV) {
        write_csv(&call->bytes, rows);
        call->content_type = "text/csv; charset=utf-8";
    } else {
        call->result = json_pack("{sO}", "usage", rows);
    }
    json_decref(rows);
    return SMC_OK;
}

const struct rest_route rest_usage_routes[] = {
    { "GET", "/v1/usage", REST_TENANT, SCOPE_MANAGE, .work = get_usage },
    { "GET", "/admin/v1/usage", REST_ADMIN, .work = get_usage },
    { 0 },
};
