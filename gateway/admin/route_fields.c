#include "gateway/admin/route_fields.h"

#include <string.h>

#include "gateway/admin/ways.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/service/deliver/smpp_peers.h"

/* The kinds of way, by enum peer_kind, with the inbox where mail would be. */
enum { KIND_INBOX = PEER_MAIL };
static const char *const kinds[] = { "lines", "smpp", "modem", "provider", ROUTE_INBOX_NAME };
_Static_assert(COUNT_OF(kinds) == KIND_INBOX + 1, "every kind of peer is named here");

static void read_target(struct fields *fields, const char *field, char out[NAME_SIZE])
{
    const char *name = fields_text(fields, field, FIELD_OPTIONAL);
    if (fields_is_null(fields, field))
        *out = '\0';
    if (name && !text_copy(out, NAME_SIZE, name))
        fields_refuse(fields, field, "\"%s\" is longer than %d bytes", field, NAME_SIZE - 1);
}

static void read_inbox(struct operation *op, struct route *route)
{
    struct smpp_peer peer;
    route->way_count = 0;
    route->tenant_id = operation_read_tenant(op, route->tenant_id ? FIELD_OPTIONAL : FIELD_REQUIRED,
                                             route->tenant_id);
    read_target(&op->fields, "target", route->target);
    if (route->for_tenant_id)
        fields_refuse(&op->fields, "kind", "a tenant's own route cannot be an inbox");
    else if (*route->target && !smpp_peer_find(op->service, route->target, &peer))
        fields_refuse(&op->fields, "target", "there is no such SMPP account or link");
    else if (*route->target && !smpp_peer_serves(&peer, route->tenant_id))
        fields_refuse(&op->fields, "target", "it belongs to another tenant");
}

/* A target does not outlive its kind. */
static void read_way(struct operation *op, const char *field, int kind, struct way *way)
{
    if (way->kind != (enum peer_kind)kind)
        *way = (struct way){ .kind = (enum peer_kind)kind, .weight = way->weight };
    read_target(&op->fields, field, way->target);
    ways_check_target(op, field, way);
}

static void read_second(struct operation *op, struct route *route)
{
    struct fields *fields = &op->fields;
    int kind = route->way_count > 1 ? (int)route->ways[1].kind : -1;
    fields_choice(fields, "second_kind", kinds, KIND_INBOX, &kind);
    if (fields_is_null(fields, "second_kind") && route->way_count > 1) {
        memmove(&route->ways[1], &route->ways[2], (--route->way_count - 1) * sizeof *route->ways);
        kind = -1;
    }
    if (kind >= 0 && route->kind == ROUTE_VIA) {
        route->way_count += route->way_count == 1;
        read_way(op, "second_target", kind, &route->ways[1]);
    } else if (fields_text(fields, "second_target", FIELD_OPTIONAL) || kind >= 0) {
        fields_refuse(fields, "second_kind", "a second way needs its kind, and an inbox has none");
    }
}

static void read_via(struct operation *op, json_t *via, struct route *route)
{
    static const char *const others[] = { "kind", "target", "second_kind", "second_target" };
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (fields_text(&op->fields, others[i], FIELD_OPTIONAL))
            fields_refuse(&op->fields, others[i], "give either \"via\" or \"%s\"", others[i]);
    route->kind = ROUTE_VIA;
    route->way_count = 0;
    if (json_array_size(via) == 0 || json_array_size(via) > ROUTE_WAYS_MAX)
        fields_refuse(&op->fields, "via", "a route has from 1 to %d ways", ROUTE_WAYS_MAX);
    for (size_t i = 0; i < json_array_size(via) && i < ROUTE_WAYS_MAX; i++) {
        ways_read_one(op, "via", json_array_get(via, i), &route->ways[i]);
        const struct peer peer = way_peer(&route->ways[i]);
        if (route_way_index(route, &peer) >= 0)
            fields_refuse(&op->fields, "via", "\"%s\" is in it twice", peer.name);
        route->way_count++;
    }
}

static void read_kind_and_target(struct operation *op, struct route *route)
{
    bool is_new = route->kind == ROUTE_VIA && route->way_count == 0;
    int kind = route->kind == ROUTE_INBOX ? KIND_INBOX : (int)route->ways[0].kind;
    fields_text(&op->fields, "kind", is_new ? FIELD_REQUIRED : FIELD_OPTIONAL);
    fields_choice(&op->fields, "kind", kinds, COUNT_OF(kinds), &kind);
    route->kind = kind == KIND_INBOX ? ROUTE_INBOX : ROUTE_VIA;
    if (route->kind == ROUTE_INBOX) {
        read_inbox(op, route);
    } else {
        route->way_count += route->way_count == 0;
        read_way(op, "target", kind, &route->ways[0]);
    }
    read_second(op, route);
}

void route_fields_read(struct operation *op, struct route *route)
{
    json_t *via = fields_array(&op->fields, "via", FIELD_OPTIONAL);
    if (via)
        read_via(op, via, route);
    else
        read_kind_and_target(op, route);
    if (route->kind == ROUTE_INBOX)
        return;
    route->tenant_id = 0;
    route->target[0] = '\0';
    if (operation_read_tenant(op, FIELD_OPTIONAL, 0))
        fields_refuse(&op->fields, "tenant",
                      "only an inbox route has a tenant; a tenant's own routes are under "
                      "/admin/v1/tenants/{name}/routes");
}
