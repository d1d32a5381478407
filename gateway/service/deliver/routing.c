#include "gateway/service/deliver/routing.h"

#include "gateway/base/text.h"
#include "gateway/model/registration.h"
#include "gateway/service/deliver/smpp_peers.h"
#include "gateway/store/monitoring.h"

const char *routing_line_group(const char *target)
{
    return *target ? target : "default";
}

/* A carrier's prefix, which may well be the empty one, does not take our own subscribers. */
bool routing_takes(const struct route *route, bool subscribed)
{
    return route->kind != ROUTE_SMPP || route->exact || !subscribed;
}

/* Speech, faxes and what the centre tells its own subscribers are not for a peer. */
static bool prefers_a_line(const struct message *message)
{
    return message->kind != KIND_TEXT || message->medium == CHANNEL_VOICE ||
           message->medium == CHANNEL_FAX;
}

static bool came_from_link(struct service *service, const struct message *message, const char *name)
{
    struct smpp_peer peer;
    return text_equal(message->peer, name) && smpp_peer_find(service, name, &peer) &&
           peer.who.is_link;
}

static bool second_suits(struct service *service, const struct route *route,
                         const struct message *message)
{
    if (route->second_kind == ROUTE_LINES)
        return true;
    if (route->kind == ROUTE_LINES && prefers_a_line(message))
        return false;
    return !came_from_link(service, message, route->second_target);
}

static bool is_up(struct service *service, enum route_kind kind, const char *target)
{
    struct peer peer = kind == ROUTE_SMPP ? peer_named(PEER_SMPP, target)
                                          : peer_named(PEER_LINES, routing_line_group(target));
    return store_peer_is_up(service->store, &peer);
}

/* A line that has a SIP login needs no route, and has no other way but one that would have taken
 * any subscriber's messages from the lines. */
static bool overrides_login(const struct route *route)
{
    return route && route->kind != ROUTE_LINES && routing_takes(route, true);
}

bool routing_choose(struct service *service, const struct message *message,
                    const struct subscriber *line, struct route *out)
{
    const struct route *route = directory_route(&service->directory, message->recipient);
    if (line->has_sip_login && !overrides_login(route)) {
        *out = (struct route){ .kind = ROUTE_LINES, .target = REGISTRAR_GROUP };
        return true;
    }
    if (!route || !routing_takes(route, line->subscribed))
        return false;
    *out = *route;
    if (route->has_second && second_suits(service, route, message) &&
        !is_up(service, route->kind, route->target) &&
        is_up(service, route->second_kind, route->second_target)) {
        out->kind = route->second_kind;
        TEXT_COPY(out->target, route->second_target);
    }
    return true;
}
