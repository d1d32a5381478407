/* routes.h - the routes, which others read through the directory. */
#pragma once
#include "gateway/model/route.h"
#include "gateway/store/store.h"

/* In the directory's order. Free the array, and each route's ways. */
struct route *store_list_routes(struct store *store, size_t *count);
/* In place of any for the same tenant with the same prefix and exactness. */
void store_save_route(struct store *store, const struct route *route);
bool store_delete_route(struct store *store, const struct route *route);
