#include "gateway/admin/routes.h"

#include "gateway/base/text.h"
#include "gateway/numbering/pattern.h"
#include "gateway/service/deliver/smpp_peers.h"
#include "gateway/store/routes.h"

static json_t *pattern_json(const struct route *route)
{
    return json_sprintf("%s%s", route->prefix, route->exact ? "" : "*");
}

static json_t *route_json(const struct operation *op, const struct route *route)
{
    /* clang-format off */
    return json_pack("{so ss ss? ss? ss? ss?}",
                     "pattern", pattern_json(route),
                     "kind", route_kind_names[route->kind],
                     "target", *route->target ? route->target : NULL,
                     "tenant", operation_tenant_name(op, route->tenant_id),
                     "second_kind", route->has_second ? route_kind_names[route->second_kind] : NULL,
                     "second_target", *route->second_target ? route->second_target : NULL);
    /* clang-format on */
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
        json_array_append_new(list, route_json(op, &directory->routes[i]));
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
    *out = (struct route){ .exact = !pattern_is_range(pattern) };
    pattern[strcspn(pattern, "*")] = '\0';
    TEXT_COPY(out->prefix, pattern);
    return SMC_OK;
}

static const struct route *find_same(const struct directory *directory, const struct route *route)
{
    for (size_t i = 0; i < directory->route_count; i++)
        if (directory->routes[i].exact == route->exact &&
            text_equal(directory->routes[i].prefix, route->prefix))
            return &directory->routes[i];
    return NULL;
}

static void read_target(struct service *service, struct fields *fields, const char *field,
                        enum route_kind kind, int owner_id, char out[NAME_SIZE])
{
    struct smpp_peer peer;
    const char *name =
        fields_text(fields, field, kind == ROUTE_SMPP ? FIELD_REQUIRED : FIELD_OPTIONAL);
    if (name && !text_copy(out, NAME_SIZE, name))
        fields_refuse(fields, field, "\"%s\" is longer than %d bytes", field, NAME_SIZE - 1);
    else if (name && kind != ROUTE_LINES && !smpp_peer_find(service, name, &peer))
        fields_refuse(fields, field, "there is no such SMPP account or link");
    else if (name && kind == ROUTE_INBOX && !smpp_peer_serves(&peer, owner_id))
        fields_refuse(fields, field, "it belongs to another tenant");
}

static void read_first(struct operation *op, struct route *route)
{
    struct fields *fields = &op->fields;
    int kind = ROUTE_LINES;
    fields_text(fields, "kind", FIELD_REQUIRED);
    fields_choice(fields, "kind", route_kind_names, ROUTE_KIND_COUNT, &kind);
    route->kind = (enum route_kind)kind;
    route->tenant_id =
        operation_read_tenant(op, kind == ROUTE_INBOX ? FIELD_REQUIRED : FIELD_OPTIONAL, 0);
    if (route->tenant_id && kind != ROUTE_INBOX)
        fields_refuse(fields, "tenant", "only an inbox route has a tenant");
    read_target(op->service, fields, "target", route->kind, route->tenant_id, route->target);
}

static void read_second(struct service *service, struct fields *fields, struct route *route)
{
    int kind = ROUTE_LINES;
    route->has_second =
        fields_choice(fields, "second_kind", route_kind_names, ROUTE_KIND_COUNT, &kind);
    route->second_kind = (enum route_kind)kind;
    read_target(service, fields, "second_target", route->second_kind, route->tenant_id,
                route->second_target);
    if (route->has_second ? route->kind == ROUTE_INBOX || kind == ROUTE_INBOX
                          : *route->second_target != '\0')
        fields_refuse(fields, "second_kind",
                      "a second route leads to smpp or lines, and an inbox route has none");
}

enum smc_err routes_put(struct operation *op)
{
    struct route route;
    enum smc_err err = read_pattern(op, "pattern", &route);
    if (err)
        return err;
    read_first(op, &route);
    read_second(op->service, &op->fields, &route);
    err = fields_close(&op->fields);
    if (err)
        return err;
    store_save_route(op->store, &route);
    return operation_answer(op, route_json(op, &route));
}

enum smc_err routes_delete(struct operation *op)
{
    struct route route;
    enum smc_err err = read_pattern(op, "pattern", &route);
    if (!err && !store_delete_route(op->store, &route))
        return operation_no_such(op, "pattern", "route");
    return err;
}

enum smc_err routes_give_number(struct operation *op)
{
    struct route route;
    int owner_id = operation_read_tenant(op, FIELD_REQUIRED, 0);
    enum smc_err err = fields_close(&op->fields);
    if (!err)
        err = read_pattern(op, "number", &route);
    if (err)
        return err;
    route.kind = ROUTE_INBOX;
    route.tenant_id = owner_id;
    const struct route *present = find_same(&op->service->directory, &route);
    if (present && (present->kind != ROUTE_INBOX || present->tenant_id != owner_id))
        return fault_set(op->fault, SMC_ERR_CONFLICT, "number",
                         "it is another tenant's or has another route: delete that first");
    if (!present)
        store_save_route(op->store, &route);
    return operation_answer(op, number_json(op, &route));
}

enum smc_err routes_take_number(struct operation *op)
{
    struct route route;
    enum smc_err err = read_pattern(op, "number", &route);
    if (err)
        return err;
    const struct route *present = find_same(&op->service->directory, &route);
    if (!present || present->kind != ROUTE_INBOX)
        return fault_set(op->fault, SMC_ERR_NOT_FOUND, "number", "no tenant has this number");
    store_delete_route(op->store, &route);
    return SMC_OK;
}
