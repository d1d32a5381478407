#include "gateway/store/routes.h"

#include "gateway/store/sql.h"

void store_save_route(struct store *store, const struct route *route)
{
    sql_run(store,
            "INSERT INTO route (prefix, exact, kind, target, tenant_id, second_kind, second_target)"
            " VALUES (coalesce($1, ''), $2, $3, $4, $5, $6, $7) ON CONFLICT (prefix, exact)"
            " DO UPDATE SET kind = $3, target = $4, tenant_id = $5, second_kind = $6,"
            " second_target = $7",
            SQL_TEXT(route->prefix), SQL_BOOL(route->exact),
            SQL_TEXT(route_kind_names[route->kind]), SQL_TEXT(route->target),
            SQL_ID(route->tenant_id),
            SQL_TEXT(route->has_second ? route_kind_names[route->second_kind] : NULL),
            SQL_TEXT(route->second_target));
}

bool store_delete_route(struct store *store, const struct route *route)
{
    return sql_count(sql_run(store,
                             "DELETE FROM route WHERE prefix = coalesce($1, '') AND exact = $2",
                             SQL_TEXT(route->prefix), SQL_BOOL(route->exact))) > 0;
}
