/* routes.h - the operator's view of routes, as JSON, with tenancy.h's conventions.
 * A route is named by its pattern, as typed. A tenant's numbers are its inbox routes. */
#pragma once
#include "gateway/http/fields.h"
#include "gateway/service/service.h"

json_t *routes_list(const struct directory *directory);
enum smc_err routes_put(struct service *service, const char *pattern, struct fields *fields,
                        json_t **out, struct fault *fault);
enum smc_err routes_delete(struct service *service, const char *pattern, struct fault *fault);

/* [{"number", "tenant"}] */
json_t *routes_list_numbers(const struct directory *directory);
/* An array of patterns. */
json_t *routes_numbers_of(const struct directory *directory, int tenant_id);
/* SMC_ERR_CONFLICT if it has a route to anywhere else. */
enum smc_err routes_give_number(struct service *service, const char *pattern, struct fields *fields,
                                json_t **out, struct fault *fault);
enum smc_err routes_take_number(struct service *service, const char *pattern, struct fault *fault);
