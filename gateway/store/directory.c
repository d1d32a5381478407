#include "gateway/store/directory.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/connection.h"
#include "gateway/store/sql.h"

static void read_routes(struct store *store, struct directory *directory)
{
    struct sql_rows rows =
        sql_run(store, "SELECT * FROM route ORDER BY prefix COLLATE \"C\", exact");
    directory->routes = memory_zeroed(sql_count(rows), sizeof(struct route));
    while (sql_next(&rows)) {
        struct route *route = &directory->routes[directory->route_count++];
        TEXT_COPY(route->prefix, sql_text(&rows, "prefix"));
        route->exact = sql_bool(&rows, "exact");
        route->kind = sql_enum(&rows, "kind", route_kind_names, ROUTE_KIND_COUNT);
        TEXT_COPY(route->target, sql_text(&rows, "target"));
        route->tenant_id = (int)sql_int(&rows, "tenant_id");
        route->has_second = *sql_text(&rows, "second_kind");
        route->second_kind = sql_enum(&rows, "second_kind", route_kind_names, ROUTE_KIND_COUNT);
        TEXT_COPY(route->second_target, sql_text(&rows, "second_target"));
    }
}

void store_refresh_directory(struct store *store, struct directory *directory)
{
    if (store_failed(store) || directory->version == store->directory_version)
        return;
    directory_clear(directory);
    directory->tenants = store_list_tenants(store, &directory->tenant_count);
    read_routes(store, directory);
    if (!store_failed(store))
        directory->version = store->directory_version;
}
