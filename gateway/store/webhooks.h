/* webhooks.h - a tenant's webhooks and signing secret, and its view of their deliveries.
 * JSON is as the API shows it, and NULL when there is no such row. */
#pragma once
#include <jansson.h>

#include "gateway/store/store.h"

enum { WEBHOOK_SECRET_BYTES = 32 };

json_t *store_list_webhooks(struct store *store, int tenant_id);
json_t *store_add_webhook(struct store *store, int tenant_id, const char *url,
                          const json_t *events);
/* What is NULL stays as it is. */
json_t *store_change_webhook(struct store *store, int tenant_id, int64_t id, const char *url,
                             const json_t *events);
bool store_delete_webhook(struct store *store, int tenant_id, int64_t id);

void store_find_webhook_secret(struct store *store, int tenant_id,
                               uint8_t out[WEBHOOK_SECRET_BYTES]);
void store_rotate_webhook_secret(struct store *store, int tenant_id, int64_t overlap_ms);

struct delivery_filter {
    int tenant_id;
    const char *status, *message_id; /* NULL: any */
    int64_t before_seq;
    size_t limit;
};

/* Newest first, each with its `seq`. */
json_t *store_list_deliveries(struct store *store, const struct delivery_filter *filter);
/* With its `payload`, as text. */
json_t *store_find_delivery(struct store *store, int tenant_id, const char *id);
/* Makes it due now, with all its retries before it. */
void store_replay_delivery(struct store *store, int tenant_id, const char *id);
