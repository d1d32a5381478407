/* webhook.h - a tenant's webhook, and the delivery of one event. Both borrow their texts. */
#pragma once
#include "gateway/model/message.h"

enum { WEBHOOK_SECRET_BYTES = 32 };

/* An event that announces a message's status has that status's number. */
enum webhook_event {
    WEBHOOK_OPTED_OUT = STATUS_COUNT,
    WEBHOOK_OPTED_IN,
    WEBHOOK_CREDIT_LOW,
    WEBHOOK_EVENT_COUNT
};

/* NULL for a status that is not announced. */
static const char *const event_names[WEBHOOK_EVENT_COUNT] = {
    [STATUS_SENT] = "message.sent",
    [STATUS_DELIVERED] = "message.delivered",
    [STATUS_FAILED] = "message.failed",
    [STATUS_EXPIRED] = "message.expired",
    [STATUS_CANCELLED] = "message.cancelled",
    [STATUS_RECEIVED] = "message.received",
    [WEBHOOK_OPTED_OUT] = "recipient.opted_out",
    [WEBHOOK_OPTED_IN] = "recipient.opted_in",
    [WEBHOOK_CREDIT_LOW] = "credit.low",
};

struct webhook_endpoint {
    int64_t id;
    int tenant_id;
    const char *url;
    unsigned events; /* 1 << event for each that it wants */
    int64_t created_ms;
};

struct webhook_delivery {
    int64_t seq;
    char id[UUID_SIZE], message_id[UUID_SIZE];
    int64_t webhook_id; /* 0: it goes to the message's callback_url */
    bool replayable;    /* false once its webhook has been deleted */
    const char *url, *event, *status, *error, *payload;
    int attempts, response_status;
    int64_t created_ms, attempted_ms, due_ms;
};
