/* routes.h - routes, each named by its pattern. A tenant's numbers are its inbox routes. */
#pragma once
#include "gateway/admin/operation.h"

/* Under a tenant's path, these are about its own routes. */
operation_fn routes_list, routes_show, routes_put, routes_amend, routes_delete;
json_t *routes_json(const struct operation *op, const struct route *route);
/* For a peer that is about to be deleted. SMC_ERR_CONFLICT while a route uses it. */
enum smc_err routes_forget_peer(struct operation *op, enum peer_kind kind, const char *name);

operation_fn routes_list_numbers, routes_take_number;
/* SMC_ERR_CONFLICT if it has a route to anywhere else. */
operation_fn routes_show_number, routes_give_number;
/* An array of patterns. */
json_t *routes_numbers_of(const struct directory *directory, int tenant_id);
