#include "gateway/admin/usage.h"

#include "gateway/admin/export.h"
#include "gateway/base/clock.h"
#include "gateway/base/text.h"
#include "gateway/store/usage.h"

#define DAY_MS (INT64_C(24) * 3600 * 1000)

enum { DAYS_DEFAULT = 31, DAYS_MAX = 400 };

static const char *const columns[] = { "day",     "tenant",   "direction", "channel",
                                       "outcome", "messages", "parts",     NULL };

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

static json_t *usage_json(const struct operation *op, const struct usage *usage)
{
    return json_pack("{ss ss? ss ss? ss sI sI}", "day", usage->day, "tenant",
                     operation_tenant_name(op, usage->tenant_id), "direction",
                     direction_names[usage->direction], "channel", channel_names[usage->channel],
                     "outcome", status_names[usage->outcome], "messages",
                     (json_int_t)usage->messages, "parts", (json_int_t)usage->parts);
}

enum smc_err usage_list(struct operation *op)
{
    struct fields *query = &op->fields;
    int64_t last_ms = read_day(query, "to", op->service->now_ms);
    int64_t first_ms = read_day(query, "from", last_ms - (DAYS_DEFAULT - 1) * DAY_MS);
    if (first_ms > last_ms || last_ms - first_ms >= DAYS_MAX * DAY_MS)
        fields_refuse(query, "from", "\"from\" and \"to\" must span 1 to %d days", DAYS_MAX);
    int tenant_id =
        op->who.admin ? operation_read_tenant(op, FIELD_OPTIONAL, 0) : op->who.tenant_id;
    bool as_table = export_is_wanted(op);
    enum smc_err err = fields_close(query);
    if (err)
        return err;
    if (as_table)
        export_open(op, columns);
    else
        export_open_json(op, "usage", columns);
    for (int64_t day_ms = first_ms; !err && day_ms <= last_ms; day_ms += DAY_MS) {
        struct sql_rows rows = store_list_usage(op->store, tenant_id, day_ms);
        for (struct usage usage; !err && store_next_usage(&rows, &usage);)
            err = export_row(op, usage_json(op, &usage));
    }
    export_close(op);
    return err;
}
