#include "gateway/service/routing.h"

#include "gateway/base/text.h"
#include "gateway/store/monitoring.h"
#include "gateway/store/smpp_peers.h"

const char *routing_line_group(const char *target)
{
    return *target ? target : "default";
}

/* Speech, faxes and what the centre tells its own subscribers cannot go to a peer. */
static bool second_can_carry(const struct route *route, const struct message *message)
{
    return route->second_kind == ROUTE_LINES ||
           (message->kind == KIND_TEXT && message->medium != CHANNEL_VOICE &&
            message->medium != CHANNEL_FAX) ||
           route->kind == ROUTE_SMPP;
}

static bool is_up(struct service *service, enum route_kind kind, const char *target)
{
    if (kind == ROUTE_SMPP)
        return store_smpp_peer_is_up(service->store, target);
    return store_line_group_is_up(service->store, routing_line_group(target));
}

bool routing_choose(struct service *service, const struct message *message, bool subscribed,
                    struct route *out)
{
    const struct route *route = directory_route(&service->directory, message->recipient);
    /* A carrier's prefix, which may well be the empty one, does not take our own subscribers. */
    if (!route || (route->kind == ROUTE_SMPP && !route->exact && subscribed))
        return false;
    *out = *route;
    if (route->has_second && second_can_carry(route, message) &&
        !is_up(service, route->kind, route->target) &&
        is_up(service, route->second_kind, route->second_target)) {
        out->kind = route->second_kind;
        TEXT_COPY(out->target, route->second_target);
    }
    return true;
}
