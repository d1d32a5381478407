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

/* Only a callback that names it gets this event. */
#define EVENT_NAME_ACCEPTED "message.accepted"

/* Whose conventions a receiver was written for. */
enum webhook_dialect { WEBHOOK_NATIVE, WEBHOOK_KANNEL, WEBHOOK_TWILIO, WEBHOOK_DIALECT_COUNT };
static const char *const webhook_dialect_names[WEBHOOK_DIALECT_COUNT] = { "smcgw", "kannel",
                                                                          "twilio" };

/* In message.extra. Without a list of events, the callback gets each change of status. */
#define EXTRA_CALLBACK_URL "callback_url"
#define EXTRA_CALLBACK_DIALECT "callback_dialect"
#define EXTRA_CALLBACK_EVENTS "callback_events"

struct callback {        /* it borrows its texts */
    const char *url;     /* NULL: none */
    const char *dialect; /* NULL: our own */
    bool alone;          /* the tenant's webhooks do not get the event */
};

struct webhook_endpoint {
    int64_t id;
    int tenant_id;
    const char *url;
    unsigned events; /* 1 << event for each that it wants */
    enum webhook_dialect dialect;
    bool replies; /* in another gateway's dialect, its answer to a text is sent back */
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
