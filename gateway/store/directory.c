#include "gateway/store/directory.h"

#include "gateway/store/connection.h"
#include "gateway/store/routes.h"
#include "gateway/store/sql.h"

void store_refresh_directory(struct store *store, struct directory *directory)
{
    if (store_failed(store) || directory->version == store->directory_version)
        return;
    directory_clear(directory);
    directory->tenants = store_list_tenants(store, &directory->tenant_count);
    directory->routes = store_list_routes(store, &directory->route_count);
    if (!store_failed(store))
        directory->version = store->directory_version;
}

void store_reread_directory(struct store *store, struct directory *directory)
{
    struct sql_rows row = sql_run(store, "SELECT version FROM directory");
    if (!sql_next(&row) || sql_int(&row, "version") == store->directory_version)
        return;
    store->directory_version = sql_int(&row, "version");
    schema_check(store);
    store_refresh_directory(store, directory);
}
