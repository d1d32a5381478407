#include "gateway/admin/routes.h"

#include "gateway/admin/tenants.h"
#include "gateway/base/text.h"
#include "gateway/numbering/pattern.h"
#include "gateway/service/deliver/smpp_peers.h"
#include "gateway/store/routes.h"

static json_t *pattern_json(const struct route *route)
{
    return json_sprintf("%s%s", route->prefix, route->exact ? "" : "*");
}

static const char *owner_name(const struct directory *directory, const struct route *route)
{
    const struct tenant *tenant = directory_tenant(directory, route->tenant_id);
    return tenant ? tenant->name : NULL;
}

static json_t *route_json(const struct directory *directory, const struct route *route)
{
    /* clang-format off */
    return json_pack("{so ss ss? ss? ss? ss?}",
                     "pattern", pattern_json(route),
                     "kind", route_kind_names[route->kind],
                     "target", *route->target ? route->target : NULL,
                     "tenant", owner_name(directory, route),
                     "second_kind", route->has_second ? route_kind_names[route->second_kind] : NULL,
                     "second_target", *route->second_target ? route->second_target : NULL);
    /* clang-format on */
}

static json_t *number_json(const struct directory *directory, const struct route *route)
{
    return json_pack("{so ss?}", "number", pattern_json(route), "tenant",
                     owner_name(directory, route));
}

json_t *routes_list(const struct directory *directory)
{
    json_t *list = json_array();
    for (size_t i = 0; i < directory->route_count; i++)
        json_array_append_new(list, route_json(directory, &directory->routes[i]));
    return list;
}

json_t *routes_list_numbers(const struct directory *directory)
{
    json_t *list = json_array();
    for (size_t i = 0; i < directory->route_count; i++)
        if (directory->routes[i].kind == ROUTE_INBOX)
            json_array_append_new(list, number_json(directory, &directory->routes[i]));
    return list;
}

json_t *routes_numbers_of(const struct directory *directory, int tenant_id)
{
    json_t *list = json_array();
    for (size_t i = 0; i < directory->route_count; i++)
        if (directory->routes[i].kind == ROUTE_INBOX && directory->routes[i].tenant_id == tenant_id)
            json_array_append_new(list, pattern_json(&directory->routes[i]));
    return list;
}

static enum smc_err read_pattern(const struct service *service, const char *typed,
                                 const char *field, struct route *out, struct fault *fault)
{
    char pattern[PATTERN_SIZE];
    enum smc_err err = pattern_parse(&service->config->dialplan, typed, field, pattern, fault);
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

static void read_first(struct service *service, struct fields *fields, struct route *route)
{
    int kind = ROUTE_LINES;
    fields_text(fields, "kind", FIELD_REQUIRED);
    fields_choice(fields, "kind", route_kind_names, ROUTE_KIND_COUNT, &kind);
    route->kind = (enum route_kind)kind;
    const struct tenant *owner =
        tenants_field(service, fields, kind == ROUTE_INBOX ? FIELD_REQUIRED : FIELD_OPTIONAL);
    route->tenant_id = owner ? owner->id : 0;
    if (owner && kind != ROUTE_INBOX)
        fields_refuse(fields, "tenant", "only an inbox route has a tenant");
    read_target(service, fields, "target", route->kind, route->tenant_id, route->target);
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

enum smc_err routes_put(struct service *service, const char *pattern, struct fields *fields,
                        json_t **out, struct fault *fault)
{
    struct route route;
    enum smc_err err = read_pattern(service, pattern, "pattern", &route, fault);
    if (err)
        return err;
    read_first(service, fields, &route);
    read_second(service, fields, &route);
    err = fields_close(fields);
    if (err)
        return err;
    store_save_route(service->store, &route);
    *out = route_json(&service->directory, &route);
    return SMC_OK;
}

enum smc_err routes_delete(struct service *service, const char *pattern, struct fault *fault)
{
    struct route route;
    enum smc_err err = read_pattern(service, pattern, "pattern", &route, fault);
    if (!err && !store_delete_route(service->store, &route))
        return fault_set(fault, SMC_ERR_NOT_FOUND, "pattern", "there is no such route");
    return err;
}

enum smc_err routes_give_number(struct service *service, const char *pattern, struct fields *fields,
                                json_t **out, struct fault *fault)
{
    struct route route;
    const struct tenant *owner = tenants_field(service, fields, FIELD_REQUIRED);
    enum smc_err err = fields_close(fields);
    if (!err)
        err = read_pattern(service, pattern, "number", &route, fault);
    if (err)
        return err;
    route.kind = ROUTE_INBOX;
    route.tenant_id = owner->id;
    const struct route *present = find_same(&service->directory, &route);
    if (present && (present->kind != ROUTE_INBOX || present->tenant_id != owner->id))
        return fault_set(fault, SMC_ERR_CONFLICT, "number",
                         "it is another tenant's or has another route: delete that first");
    if (!present)
        store_save_route(service->store, &route);
    *out = number_json(&service->directory, &route);
    return SMC_OK;
}

enum smc_err routes_take_number(struct service *service, const char *pattern, struct fault *fault)
{
    struct route route;
    enum smc_err err = read_pattern(service, pattern, "number", &route, fault);
    if (err)
        return err;
    const struct route *present = find_same(&service->directory, &route);
    if (!present || present->kind != ROUTE_INBOX)
        return fault_set(fault, SMC_ERR_NOT_FOUND, "number", "no tenant has this number");
    store_delete_route(service->store, &route);
    return SMC_OK;
}
