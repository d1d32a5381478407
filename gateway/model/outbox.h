/* outbox.h - an event on its way to a webhook or a callback URL, and how an attempt ended. */
#pragma once
#include "gateway/model/key.h"
#include "gateway/model/webhook.h"

/* A lane is one receiver's line of events. */
struct outbox_lane {
    int tenant_id;
    int64_t id;
};

struct outbox_item { /* it owns url and payload */
    char id[UUID_SIZE];
    struct outbox_lane lane;
    int attempts; /* this one included, here and below */
    int tries;    /* since it was last replayed */
    char *url, *payload;
    uint8_t secrets[2][WEBHOOK_SECRET_BYTES];
    size_t secret_count;

    enum webhook_dialect dialect;
    bool replies;
    char tenant_name[NAME_SIZE];
    struct twilio_credentials twilio;
};

struct outbox_outcome {
    enum { OUTBOX_DELIVERED, OUTBOX_RETRY, OUTBOX_FAILED } verdict;
    int64_t wait_ms;
    int response_status; /* 0: there was none */
    char error[256];
};
