#include "gateway/service/deliver/peer_list.h"

#include <stdlib.h>
#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/service/deliver/peer_health.h"
#include "gateway/service/deliver/smpp_peers.h"
#include "gateway/store/waiting.h"

static struct peer_entry *entry_for(struct service *service, struct peer_list *list,
                                    struct peer peer)
{
    for (size_t i = 0; i < list->count; i++)
        if (peer_equal(&list->items[i].peer, &peer))
            return &list->items[i];
    list->items = memory_resize(list->items, list->count + 1, sizeof *list->items);
    struct peer_entry *entry = &list->items[list->count++];
    const struct peer_status *status = peer_status_find(peer_health_all(service), &peer);
    *entry = (struct peer_entry){ .peer = peer,
                                  .condition = peer_health_condition(service, &peer),
                                  .failed_ms = status ? status->failed_ms : 0 };
    TEXT_COPY(entry->error, peer_health_error(service, &peer));
    return entry;
}

static void add_reported(struct service *service, struct peer_list *list)
{
    const struct peer_statuses *statuses = peer_health_all(service);
    for (size_t i = 0; i < statuses->count; i++) {
        const struct peer_status *status = &statuses->items[i];
        if (status->peer.kind == PEER_MAIL ? status->reachable : status->reported)
            entry_for(service, list, status->peer);
    }
}

static void add_smpp_peers(struct service *service, struct peer_list *list)
{
    size_t count;
    struct smpp_peer *peers = smpp_peer_list(service, &count);
    for (size_t i = 0; i < count; i++) {
        const struct smpp_peer *peer = &peers[i];
        struct peer_entry *entry = entry_for(service, list, peer_named(PEER_SMPP, peer->who.name));
        entry->excused = entry->condition == PEER_DOWN && (!peer->who.is_link || !peer->enabled);
        entry->is_application = peer->role == SMPP_APPLICATION;
        if (!peer->enabled)
            TEXT_COPY(entry->error, "it is disabled");
    }
    free(peers);
}

static void add_routed(struct service *service, struct peer_list *list)
{
    const struct directory *directory = &service->directory;
    for (size_t i = 0; i < directory->route_count; i++)
        for (size_t k = 0; k < directory->routes[i].way_count; k++)
            entry_for(service, list, way_peer(&directory->routes[i].ways[k]))->routed = true;
}

static void add_backlogs(struct service *service, struct peer_list *list)
{
    struct sql_rows rows = store_group_waiting(
        service->store, &(struct waiting_filter){ .states = 1 << QUEUE_READY | 1 << QUEUE_ACTIVE |
                                                            1 << QUEUE_DEFERRED });
    for (struct waiting_group group; store_next_waiting_group(&rows, &group);) {
        if (!group.has_peer)
            continue;
        struct peer_entry *entry = entry_for(service, list, group.peer);
        entry->waiting += group.count;
        if (entry->oldest_ms == 0 || group.oldest_ms < entry->oldest_ms)
            entry->oldest_ms = group.oldest_ms;
    }
}

static int compare_entries(const void *left, const void *right)
{
    const struct peer_entry *a = left, *b = right;
    int order = (int)a->peer.kind - (int)b->peer.kind;
    return order ? order : strcmp(a->peer.name, b->peer.name);
}

struct peer_list peer_list_read(struct service *service)
{
    struct peer_list list = { 0 };
    add_reported(service, &list); /* first, so that no statement comes between the backlog's rows */
    add_smpp_peers(service, &list);
    add_routed(service, &list);
    add_backlogs(service, &list);
    if (list.count > 0)
        qsort(list.items, list.count, sizeof *list.items, compare_entries);
    return list;
}

bool peer_entry_is_in_trouble(const struct peer_entry *entry)
{
    return entry->condition != PEER_UP && !entry->excused && (entry->routed || entry->waiting > 0);
}
