/* outbox.h - events on their way to webhooks and callback URLs. */
#pragma once
#include "gateway/model/outbox.h"
#include "gateway/store/store.h"

/* A row for each of the tenant's webhooks that wants the event, and one for any callback. */
void store_add_event(struct store *store, int tenant_id, const char *message_id, const char *event,
                     struct callback callback, const char *payload);

/* A request to a lane that already has one under way is a "further" one. Further requests get only
 * half of the room, so that slow receivers always leave some for the others. */
struct outbox_room {
    size_t in_all;
    int64_t for_further; /* how much of in_all they may have; it can be negative */
    int per_tenant, per_lane;
    const struct outbox_lane *busy; /* one for each request under way */
    size_t busy_count;
    int64_t lease_ms; /* after which an attempt that was not reported is made again */
};

/* Leases what is due and fits, tenants and lanes in turn, from the tenant after *last_tenant_id.
 * out has room for room->in_all. */
size_t store_take_outbox(struct store *store, const struct outbox_room *room, int *last_tenant_id,
                         struct outbox_item *out);

/* Does nothing if the item has been replayed or taken again since. */
void store_settle_outbox(struct store *store, const struct outbox_item *item,
                         const struct outbox_outcome *outcome);
