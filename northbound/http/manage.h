/* manage.h - what the routes for administration share. */
#pragma once
#include "northbound/http/rest.h"

/* Two rows of a table: a tenant's own route under /v1, and the operator's for any tenant. */
#define MANAGE_ROUTES(method, path, function)                                                      \
    { method, "/v1" path, REST_TENANT, SCOPE_MANAGE, .work = (function) },                         \
    {                                                                                              \
        method, TENANT_PATH path, REST_ADMIN, .work = (function)                                   \
    }

/* Reads the query's `limit`. */
size_t manage_page_size(struct fields *query);
/* {name: rows, "next": cursor or null}. Takes up to size + 1 rows, the last of which only shows
 * that another page follows; their member `key` is the cursor. */
json_t *manage_page(const char *name, json_t *rows, size_t size, const char *key);
