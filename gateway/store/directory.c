#include "gateway/store/directory.h"

#include <stdlib.h>

#include "gateway/store/connection.h"
#include "gateway/store/routes.h"
#include "gateway/store/sql.h"

static void read_changed_tenants(struct store *store, struct directory *directory)
{
    size_t count;
    struct tenant *changed = store_list_tenants(store, directory->version, &count);
    for (size_t i = 0; i < count; i++)
        directory_put_tenant(directory, &changed[i]);
    free(changed);
}

void store_refresh_directory(struct store *store, struct directory *directory)
{
    if (store_failed(store) || directory->version == store->directory_version)
        return;
    if (directory->version > 0 && directory->version >= store->directory_whole_version &&
        directory->version < store->directory_version) {
        read_changed_tenants(store, directory);
    } else {
        directory_clear(directory);
        directory->tenants = store_list_tenants(store, -1, &directory->tenant_count);
        directory->routes = store_list_routes(store, &directory->route_count);
    }
    if (store_failed(store))
        return;
    directory->version = store->directory_version;
    directory->peers_version = store->directory_peers_version;
}

void store_reread_directory(struct store *store, struct directory *directory)
{
    struct sql_rows row =
        sql_run(store, "SELECT version, whole_version, peers_version FROM directory");
    if (!sql_next(&row) || sql_int(&row, "version") == store->directory_version)
        return;
    store->directory_version = sql_int(&row, "version");
    store->directory_whole_version = sql_int(&row, "whole_version");
    store->directory_peers_version = sql_int(&row, "peers_version");
    schema_check(store);
    store_refresh_directory(store, directory);
}
