/* outbox.h - leasing and settling the events that wait for webhooks. */
#pragma once
#include "gateway/model/outbox.h"
#include "gateway/service/service.h"

/* Up to `limit` that are due, tenants and receivers in turn, within the [webhook] limits. `busy`
 * has the lane of each request that this process has under way. Clear each item. */
size_t outbox_lease(struct service *service, const struct outbox_lane *busy, size_t busy_count,
                    int *last_tenant_id, struct outbox_item *out, size_t limit);
void outbox_record(struct service *service, const struct outbox_item *item,
                   const struct outbox_outcome *outcome);
void outbox_item_clear(struct outbox_item *item);
