/* directory.h - all tenants and routes, as a process keeps them in memory. */
#pragma once
#include "gateway/model/route.h"
#include "gateway/model/tenant.h"

struct directory { /* zeroed at first */
    int64_t version;
    int64_t peers_version;  /* of the SMPP peers and providers, which smcgw-north keeps */
    struct tenant *tenants; /* by id */
    size_t tenant_count;
    struct route *routes; /* by for_tenant_id, prefix and exact */
    size_t route_count;
};

void directory_clear(struct directory *directory);
/* Takes what the tenant owns, in place of any tenant with its id. */
void directory_put_tenant(struct directory *directory, const struct tenant *tenant);

/* Each gives NULL when there is none. */
const struct tenant *directory_tenant(const struct directory *directory, int id);
const struct tenant *directory_tenant_named(const struct directory *directory, const char *name);
/* The longest match among one tenant's own routes, and among everybody's. */
const struct route *directory_tenant_route(const struct directory *directory, int tenant_id,
                                           const char *number);
const struct route *directory_route(const struct directory *directory, const char *number);
