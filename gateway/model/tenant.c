#include "gateway/model/tenant.h"

void tenant_clear(struct tenant *tenant)
{
    json_decref(tenant->senders);
    json_decref(tenant->destinations);
    *tenant = (struct tenant){ 0 };
}

bool tenant_has_limits(const struct tenant *tenant)
{
    return tenant->limits.rate_limit || tenant->limits.monthly_quota || tenant->limits.queue_cap;
}
