/* tenants.h - the operator's view of tenants, as JSON. Results are the caller's, fields were
 * opened with the same fault and are closed here, and a refusal must be rolled back. */
#pragma once
#include "gateway/http/fields.h"
#include "gateway/service/service.h"

/* The tenant that the field "tenant" names; NULL when it is absent or wrong. */
const struct tenant *tenants_field(const struct service *service, struct fields *fields,
                                   enum field_need need);

json_t *tenants_show(struct service *service, const struct tenant *tenant);
enum smc_err tenants_create(struct service *service, struct fields *fields, json_t **out,
                            struct fault *fault);
/* What is left out stays as it is. */
enum smc_err tenants_amend(struct service *service, int tenant_id, struct fields *fields,
                           json_t **out, struct fault *fault);
enum smc_err tenants_delete(struct service *service, int tenant_id, struct fault *fault);
