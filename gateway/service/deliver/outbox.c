#include "gateway/service/deliver/outbox.h"

#include <stdlib.h>

#include "gateway/store/outbox.h"

size_t outbox_lease(struct service *service, const struct outbox_lane *busy, size_t busy_count,
                    int *last_tenant_id, struct outbox_item *out, size_t limit)
{
    const struct config_webhook *settings = &service->config->webhook;
    const struct outbox_room room = {
        .in_all = limit,
        .for_further = settings->connections - settings->connections / 2 - (int64_t)busy_count,
        .per_tenant = settings->per_tenant,
        .per_lane = settings->per_receiver,
        .busy = busy,
        .busy_count = busy_count,
        .lease_ms = settings->timeout.ms + service->config->delivery.lease.ms,
    };
    return store_take_outbox(service->store, &room, last_tenant_id, out);
}

void outbox_record(struct service *service, const struct outbox_item *item,
                   const struct outbox_outcome *outcome)
{
    store_settle_outbox(service->store, item, outcome);
}

void outbox_item_clear(struct outbox_item *item)
{
    free(item->url);
    free(item->payload);
    *item = (struct outbox_item){ 0 };
}
