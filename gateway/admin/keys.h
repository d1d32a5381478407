/* keys.h - making and revoking a tenant's API keys, with tenancy.h's conventions. */
#pragma once
#include "gateway/http/fields.h"
#include "gateway/service/service.h"
#include "gateway/store/keys.h"

/* The scopes that an asker holds, by name. */
json_t *keys_scopes(const struct principal *who);

json_t *keys_list(struct service *service, int tenant_id);
/* Only this result ever holds the key itself. It gets no scope that its maker lacks. */
enum smc_err keys_create(struct service *service, const struct principal *maker, int tenant_id,
                         struct fields *fields, json_t **out, struct fault *fault);
/* Revoking twice is no fault. */
enum smc_err keys_revoke(struct service *service, int tenant_id, const char *id, json_t **out,
                         struct fault *fault);
