/* routes.h - changing the routes, which are read through the directory. */
#pragma once
#include "gateway/store/directory.h"

/* In place of any with the same prefix and exactness. */
void store_save_route(struct store *store, const struct route *route);
bool store_delete_route(struct store *store, const struct route *route);
