#include "gateway/store/routes.h"

#include "gateway/base/json_member.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/sql.h"

static void read_ways(const struct sql_rows *row, struct route *route)
{
    json_t *via = sql_json(row, "via");
    if (json_array_size(via) == 0) {
        json_decref(via);
        via = json_pack("[{ss ss}]", "kind", sql_text(row, "kind"), "target",
                        sql_text(row, "target"));
    }
    route->ways = memory_zeroed(json_array_size(via), sizeof *route->ways);
    for (size_t i = 0; i < json_array_size(via) && i < ROUTE_WAYS_MAX; i++) {
        const json_t *json = json_array_get(via, i);
        struct way *way = &route->ways[route->way_count++];
        int kind = text_index(peer_kind_names, PEER_MAIL, json_member_text(json, "kind"));
        way->kind = kind < 0 ? PEER_LINES : (enum peer_kind)kind;
        way->weight = (int)json_member_integer(json, "weight");
        TEXT_COPY(way->target, json_member_text(json, "target"));
    }
    json_decref(via);
}

struct route *store_list_routes(struct store *store, size_t *count)
{
    struct sql_rows rows = sql_run(
        store, "SELECT * FROM route ORDER BY for_tenant NULLS FIRST, prefix COLLATE \"C\", exact");
    struct route *routes = memory_zeroed(sql_count(rows), sizeof *routes);
    for (*count = 0; sql_next(&rows); ++*count) {
        struct route *route = &routes[*count];
        route->for_tenant_id = (int)sql_int(&rows, "for_tenant");
        TEXT_COPY(route->prefix, sql_text(&rows, "prefix"));
        route->exact = sql_bool(&rows, "exact");
        if (!text_equal(sql_text(&rows, "kind"), ROUTE_INBOX_NAME)) {
            read_ways(&rows, route);
            continue;
        }
        route->kind = ROUTE_INBOX;
        route->tenant_id = (int)sql_int(&rows, "tenant_id");
        TEXT_COPY(route->target, sql_text(&rows, "target"));
    }
    return routes;
}

void store_save_route(struct store *store, const struct route *route)
{
    bool is_inbox = route->kind == ROUTE_INBOX;
    json_t *via = is_inbox ? NULL : json_array();
    for (const struct way *way = route->ways; via && way < route->ways + route->way_count; way++)
        json_array_append_new(via, json_pack("{ss ss si}", "kind", peer_kind_names[way->kind],
                                             "target", way->target, "weight", way->weight));
    sql_run(store,
            "INSERT INTO route (for_tenant, prefix, exact, kind, target, tenant_id, via)"
            " VALUES ($1, coalesce($2, ''), $3, $4, $5, $6, $7)"
            " ON CONFLICT (coalesce(for_tenant, 0), prefix, exact)"
            " DO UPDATE SET kind = $4, target = $5, tenant_id = $6, via = $7",
            SQL_ID(route->for_tenant_id), SQL_TEXT(route->prefix), SQL_BOOL(route->exact),
            SQL_TEXT(is_inbox ? ROUTE_INBOX_NAME : peer_kind_names[route->ways[0].kind]),
            SQL_TEXT(is_inbox ? route->target : route->ways[0].target), SQL_ID(route->tenant_id),
            SQL_JSON(via));
    json_decref(via);
}

bool store_delete_route(struct store *store, const struct route *route)
{
    return sql_count(sql_run(store,
                             "DELETE FROM route WHERE coalesce(for_tenant, 0) = $1"
                             " AND prefix = coalesce($2, '') AND exact = $3",
                             SQL_INT4(route->for_tenant_id), SQL_TEXT(route->prefix),
                             SQL_BOOL(route->exact))) > 0;
}
