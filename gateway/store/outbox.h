/* outbox.h - events on their way to webhooks and callback URLs. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/store/webhooks.h"

/* A row for each of the tenant's webhooks that wants the event, and one for any callback_url. */
void store_add_event(struct store *store, const struct message *message, const char *event,
                     const char *callback_url, const char *payload);

struct outbox_item { /* it owns url and payload */
    char id[UUID_SIZE];
    int tenant_id;
    int64_t lane; /* stands for the receiver */
    int attempts; /* this one included, here and below */
    int tries;    /* since it was last replayed */
    char *url, *payload;
    uint8_t secrets[2][WEBHOOK_SECRET_BYTES];
    size_t secret_count;
};

/* A lane's further requests, beside its first, get only half of the tenant's room. */
struct outbox_room {
    size_t in_all;
    int64_t for_further; /* and only so much of in_all */
    int per_tenant, per_lane;
    const json_t *busy; /* [{"tenant_id", "lane"}] for each request under way */
    int64_t lease_ms;   /* after which an attempt that was not reported is made again */
};

/* Leases what is due and fits, tenants and lanes in turn. out has room for room->in_all. */
size_t store_take_outbox(struct store *store, const struct outbox_room *room,
                         struct outbox_item *out);
void outbox_item_clear(struct outbox_item *item);

struct outbox_outcome {
    enum { OUTBOX_DELIVERED, OUTBOX_RETRY, OUTBOX_FAILED } verdict;
    int64_t wait_ms;
    int response_status; /* 0: there was none */
    char error[256];
};

/* Does nothing if the item has been replayed or taken again since. */
void store_settle_outbox(struct store *store, const struct outbox_item *item,
                         const struct outbox_outcome *outcome);
