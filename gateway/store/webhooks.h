/* webhooks.h - a tenant's webhooks, its signing secret, and the record of their deliveries. */
#pragma once
#include "gateway/model/webhook.h"
#include "gateway/store/store.h"

struct sql_rows store_list_webhooks(struct store *store, int tenant_id);
bool store_next_webhook(struct sql_rows *rows, struct webhook_endpoint *out);
size_t store_count_webhooks(struct store *store, int tenant_id);
/* Adds it if its id is 0. Otherwise changes it, keeping the url if that is NULL.
 * *webhook is then the stored record. False when there is no such webhook. */
bool store_save_webhook(struct store *store, struct webhook_endpoint *webhook);
/* Its deliveries stay, and those that were pending fail. */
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

/* Newest first, and without their payloads. */
struct sql_rows store_list_deliveries(struct store *store, const struct delivery_filter *filter);
bool store_next_delivery(struct sql_rows *rows, struct webhook_delivery *out);
bool store_find_delivery(struct store *store, int tenant_id, const char *id,
                         struct webhook_delivery *out);
/* Makes it due now, with all its retries before it, if it is replayable. */
void store_replay_delivery(struct store *store, int tenant_id, const char *id);
