/* callback.h - an event as another gateway would tell it, and what the answer asks for. Pure. */
#pragma once
#include <string.h>

#include "gateway/base/json_member.h"
#include "gateway/base/reader.h"
#include "gateway/model/outbox.h"
#include "gateway/service/accept/accept.h"

enum { CALLBACK_ANSWER_MAX = 64 << 10, CALLBACK_REPLIES_MAX = 10 };

struct callback_event {
    const struct outbox_item *item;
    const char *name; /* such as message.received */
    int64_t at_ms;
    const json_t *message; /* in its public form */
};

struct callback_request { /* zeroed at first */
    struct writer url;
    struct writer form; /* empty: the request is a GET */
    char header[64];    /* a whole line, or "" */
};

struct callback_answer {
    int status;
    const char *content_type; /* "" for none */
    struct reader body;
    /* NULL when the answer has no such header. */
    const char *(*header)(void *arg, const char *name);
    void *arg;
};

struct callback_dialect {
    void (*write_request)(const struct callback_event *event, struct callback_request *out);
    /* For the answer to an incoming text. After a fault, none of the replies is sent. */
    enum smc_err (*read_replies)(const struct callback_event *event,
                                 const struct callback_answer *answer, struct submissions *out,
                                 struct fault *fault);
};

/* A text for a tenant without a number is addressed to a peer's label, such as modem:huawei. A
 * reply cannot come from that, and takes the tenant's default sender. */
static inline bool callback_is_peer_label(const struct callback_event *event, const char *sender)
{
    return strchr(sender, ':') && strcmp(sender, json_member_text(event->message, "to")) == 0;
}

extern const struct callback_dialect kannel_callback, twilio_callback;
