#include "gateway/service/routing.h"

#include "gateway/base/text.h"
#include "gateway/store/smpp_peers.h"

static bool is_up(struct service *service, enum route_kind kind, const char *target)
{
    return kind != ROUTE_SMPP || store_smpp_peer_is_up(service->store, target);
}

bool routing_choose(struct service *service, const char *number, bool subscribed, struct route *out)
{
    const struct route *route = directory_route(&service->directory, number);
    /* A carrier's prefix, which may well be the empty one, does not take our own subscribers. */
    if (!route || (route->kind == ROUTE_SMPP && !route->exact && subscribed))
        return false;
    *out = *route;
    if (route->has_second && !is_up(service, route->kind, route->target) &&
        is_up(service, route->second_kind, route->second_target)) {
        out->kind = route->second_kind;
        TEXT_COPY(out->target, route->second_target);
    }
    return true;
}
