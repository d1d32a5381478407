#include "gateway/model/tenant.h"

const char *const opt_out_scope_names[OPT_OUT_SCOPE_COUNT] = { "off", "advertising", "all" };

void tenant_clear(struct tenant *tenant)
{
    json_decref(tenant->senders);
    json_decref(tenant->destinations);
    json_decref(tenant->prices);
    *tenant = (struct tenant){ 0 };
}

bool tenant_has_limits(const struct tenant *tenant)
{
    return tenant->limits.rate_limit || tenant->limits.monthly_quota || tenant->limits.queue_cap;
}

bool tenant_has_prices(const struct tenant *tenant)
{
    return json_object_size(tenant->prices) > 0;
}

/* Not an answer that was asked for, nor a text from one of its subscribers. */
static bool is_tenants_own(const struct message *message)
{
    return message->direction == DIRECTION_OUT && message->kind == KIND_TEXT;
}

bool tenant_heeds_opt_out(const struct tenant *tenant, const struct message *message)
{
    return is_tenants_own(message) &&
           (tenant->opt_out == OPT_OUT_ALL ||
            (tenant->opt_out == OPT_OUT_ADVERTISING && message->advertising != ADVERTISING_NONE));
}

int tenant_id_of_author(const struct message *message)
{
    return is_tenants_own(message)
               ? message->tenant_id
               : (int)json_integer_value(json_object_get(message->extra, EXTRA_AUTHOR));
}

bool tenant_keeps_quiet(const struct tenant *tenant, const struct message *message)
{
    return !message->urgent && tenant->quiet_hours.from_minute != tenant->quiet_hours.until_minute;
}
