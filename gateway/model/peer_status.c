#include "gateway/model/peer_status.h"

#include "gateway/base/memory.h"

const char *const peer_condition_names[] = { "up", "failing", "down" };

struct peer_status *peer_status_find(const struct peer_statuses *all, const struct peer *peer)
{
    for (size_t i = 0; i < all->count; i++)
        if (peer_equal(&all->items[i].peer, peer))
            return &all->items[i];
    return NULL;
}

struct peer_status *peer_status_add(struct peer_statuses *all, const struct peer *peer)
{
    struct peer_status *status = peer_status_find(all, peer);
    if (status)
        return status;
    all->items = memory_resize(all->items, all->count + 1, sizeof *all->items);
    all->items[all->count] = (struct peer_status){ .peer = *peer };
    return &all->items[all->count++];
}

enum peer_condition peer_status_condition(const struct peer_status *status, int failures_max)
{
    if (!status || !status->reachable)
        return PEER_DOWN;
    return status->failures >= failures_max ? PEER_FAILING : PEER_UP;
}
