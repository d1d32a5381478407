#include "gateway/model/tenant.h"

void tenant_clear(struct tenant *tenant)
{
    json_decref(tenant->senders);
    json_decref(tenant->destinations);
    *tenant = (struct tenant){ 0 };
}
