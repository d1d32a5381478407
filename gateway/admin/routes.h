/* routes.h - routes, each named by its pattern. A tenant's numbers are its inbox routes. */
#pragma once
#include "gateway/admin/operation.h"

operation_fn routes_list, routes_put, routes_delete;

operation_fn routes_list_numbers, routes_take_number;
/* SMC_ERR_CONFLICT if it has a route to anywhere else. */
operation_fn routes_give_number;
/* An array of patterns. */
json_t *routes_numbers_of(const struct directory *directory, int tenant_id);
