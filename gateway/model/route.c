#include "gateway/model/route.h"

#include "gateway/base/text.h"

struct peer way_peer(const struct way *way)
{
    return peer_named(way->kind, *way->target ? way->target : PEER_DEFAULT_GROUP);
}

int route_way_index(const struct route *route, const struct peer *peer)
{
    for (size_t i = 0; i < route->way_count; i++) {
        struct peer each = way_peer(&route->ways[i]);
        if (peer_equal(&each, peer))
            return (int)i;
    }
    return -1;
}

bool route_uses(const struct route *route, const struct peer *peer)
{
    return route_way_index(route, peer) >= 0 ||
           (peer->kind == PEER_SMPP && text_equal(route->target, peer->name));
}
