#include "gateway/admin/routes.h"

#include "gateway/admin/route_fields.h"
#include "gateway/admin/ways.h"
#include "gateway/base/json_value.h"
#include "gateway/base/text.h"
#include "gateway/numbering/pattern.h"
#include "gateway/store/failover.h"
#include "gateway/store/peers.h"
#include "gateway/store/routes.h"

enum { REPLAN_TIMEOUT_MS = 60 * 1000 };

static json_t *pattern_json(const struct route *route)
{
    return json_sprintf("%s%s", route->prefix, route->exact ? "" : "*");
}

/* kind and target repeat the first way, and second_kind and second_target the second. */
json_t *routes_json(const struct operation *op, const struct route *route)
{
    const struct way *first = route->way_count > 0 ? &route->ways[0] : NULL;
    const struct way *second = route->way_count > 1 ? &route->ways[1] : NULL;
    json_t *via = json_array();
    for (size_t i = 0; i < route->way_count; i++)
        json_array_append_new(via, ways_json(&route->ways[i]));
    /* clang-format off */
    return json_pack("{so ss so ss? ss? so so}",
                     "pattern", pattern_json(route),
                     "kind", first ? peer_kind_names[first->kind] : ROUTE_INBOX_NAME,
                     "target", json_optional_text(first ? first->target : route->target),
                     "tenant", operation_tenant_name(op, first ? route->for_tenant_id : route->tenant_id),
                     "second_kind", second ? peer_kind_names[second->kind] : NULL,
                     "second_target", json_optional_text(second ? second->target : ""),
                     "via", via);
    /* clang-format on */
}

static int scope_of(const struct operation *op)
{
    return op->tenant_name ? op->tenant->id : 0;
}

static json_t *number_json(const struct operation *op, const struct route *route)
{
    return json_pack("{so ss?}", "number", pattern_json(route), "tenant",
                     operation_tenant_name(op, route->tenant_id));
}

enum smc_err routes_list(struct operation *op)
{
    const struct directory *directory = &op->service->directory;
    json_t *list = json_array();
    for (size_t i = 0; i < directory->route_count; i++)
        if (directory->routes[i].for_tenant_id == scope_of(op))
            json_array_append_new(list, routes_json(op, &directory->routes[i]));
    return operation_answer_list(op, "routes", list);
}

enum smc_err routes_list_numbers(struct operation *op)
{
    const struct directory *directory = &op->service->directory;
    json_t *list = json_array();
    for (size_t i = 0; i < directory->route_count; i++)
        if (directory->routes[i].kind == ROUTE_INBOX)
            json_array_append_new(list, number_json(op, &directory->routes[i]));
    return operation_answer_list(op, "numbers", list);
}

json_t *routes_numbers_of(const struct directory *directory, int tenant_id)
{
    json_t *list = json_array();
    for (size_t i = 0; i < directory->route_count; i++)
        if (directory->routes[i].kind == ROUTE_INBOX && directory->routes[i].tenant_id == tenant_id)
            json_array_append_new(list, pattern_json(&directory->routes[i]));
    return list;
}

static enum smc_err read_pattern(struct operation *op, const char *field, struct route *out)
{
    char pattern[PATTERN_SIZE];
    enum smc_err err =
        pattern_parse(&op->service->config->dialplan, op->key, field, pattern, op->fault);
    if (err)
        return err;
    *out = (struct route){ .for_tenant_id = scope_of(op), .exact = !pattern_is_range(pattern) };
    pattern[strlen(pattern) - !out->exact] = '\0';
    TEXT_COPY(out->prefix, pattern);
    return SMC_OK;
}

static const struct route *find_same(const struct directory *directory, const struct route *route)
{
    for (size_t i = 0; i < directory->route_count; i++)
        if (directory->routes[i].for_tenant_id == route->for_tenant_id &&
            directory->routes[i].exact == route->exact &&
            text_equal(directory->routes[i].prefix, route->prefix))
            return &directory->routes[i];
    return NULL;
}

/* The messages that wait in a queue take the change at once. */
static void replan(struct operation *op, const struct route *route)
{
    store_allow_ms(op->store, REPLAN_TIMEOUT_MS);
    store_replan_route(op->store, route);
}

static enum smc_err find(struct operation *op, const struct route **out)
{
    struct route key;
    enum smc_err err = read_pattern(op, "pattern", &key);
    if (err)
        return err;
    *out = find_same(&op->service->directory, &key);
    return *out ? SMC_OK : operation_no_such(op, "pattern", "route");
}

enum smc_err routes_show(struct operation *op)
{
    const struct route *route;
    enum smc_err err = find(op, &route);
    return err ? err : operation_answer(op, routes_json(op, route));
}

/* The route is blank, or a copy of the present one. */
static enum smc_err save(struct operation *op, struct route route)
{
    struct way ways[ROUTE_WAYS_MAX] = { 0 };
    for (size_t i = 0; i < route.way_count; i++)
        ways[i] = route.ways[i];
    route.ways = ways;
    route_fields_read(op, &route);
    enum smc_err err = fields_close(&op->fields);
    if (err)
        return err;
    store_save_route(op->store, &route);
    replan(op, &route);
    return operation_answer(op, routes_json(op, &route));
}

enum smc_err routes_put(struct operation *op)
{
    struct route route;
    enum smc_err err = read_pattern(op, "pattern", &route);
    return err ? err : save(op, route);
}

enum smc_err routes_amend(struct operation *op)
{
    const struct route *present;
    enum smc_err err = find(op, &present);
    return err ? err : save(op, *present);
}

enum smc_err routes_delete(struct operation *op)
{
    const struct route *route;
    enum smc_err err = find(op, &route);
    if (err)
        return err;
    store_delete_route(op->store, route);
    replan(op, route);
    return SMC_OK;
}

enum smc_err routes_forget_peer(struct operation *op, enum peer_kind kind, const char *name)
{
    const struct directory *directory = &op->service->directory;
    const struct peer peer = peer_named(kind, name);
    for (size_t i = 0; i < directory->route_count; i++) {
        const struct route *route = &directory->routes[i];
        const char *tenant = operation_tenant_name(op, route->for_tenant_id);
        if (route_uses(route, &peer))
            return fault_set(op->fault, SMC_ERR_CONFLICT, "name",
                             "the route for \"%s\"%s%s still uses it", route->prefix,
                             tenant ? " of the tenant " : "", tenant ? tenant : "");
    }
    store_forget_peer(op->store, &peer);
    return SMC_OK;
}

enum smc_err routes_give_number(struct operation *op)
{
    struct route route;
    int owner_id = operation_read_tenant(op, FIELD_REQUIRED, 0);
    const char *giver = fields_text(&op->fields, "from_tenant", FIELD_OPTIONAL);
    enum smc_err err = fields_close(&op->fields);
    if (!err)
        err = read_pattern(op, "number", &route);
    if (err)
        return err;
    route.kind = ROUTE_INBOX;
    route.tenant_id = owner_id;
    const struct route *present = find_same(&op->service->directory, &route);
    if (present && present->kind != ROUTE_INBOX)
        return fault_set(op->fault, SMC_ERR_CONFLICT, "number",
                         "it has another route: delete that first");
    bool moves = present && present->tenant_id != owner_id;
    const char *holder = moves ? operation_tenant_name(op, present->tenant_id) : NULL;
    if (moves && !(giver && holder && text_equal(giver, holder)))
        return fault_set(op->fault, SMC_ERR_CONFLICT, "number",
                         "it is another tenant's: to move it, name that one in \"from_tenant\"");
    if (!present || moves)
        store_save_route(op->store, &route);
    return operation_answer(op, number_json(op, &route));
}

static enum smc_err find_number(struct operation *op, const struct route **out)
{
    struct route key;
    enum smc_err err = read_pattern(op, "number", &key);
    if (err)
        return err;
    *out = find_same(&op->service->directory, &key);
    if (!*out || (*out)->kind != ROUTE_INBOX)
        return fault_set(op->fault, SMC_ERR_NOT_FOUND, "number", "no tenant has this number");
    return SMC_OK;
}

enum smc_err routes_show_number(struct operation *op)
{
    const struct route *route;
    enum smc_err err = find_number(op, &route);
    return err ? err : operation_answer(op, number_json(op, route));
}

enum smc_err routes_take_number(struct operation *op)
{
    const struct route *route;
    enum smc_err err = find_number(op, &route);
    if (!err)
        store_delete_route(op->store, route);
    return err;
}
