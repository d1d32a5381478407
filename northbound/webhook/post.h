/* post.h - one attempt at one delivery: the HTTP request, and what its answer means. */
#pragma once
#include "gateway/config/config.h"
#include "gateway/model/outbox.h"
#include "gateway/service/accept/accept.h"
#include "northbound/transfers.h"

struct post {
    struct transfer transfer; /* the caller sets `done`, and starts it */
    struct outbox_item item;  /* owned */

    /* Private. */
    const struct config_webhook *settings;
    struct curl_slist *headers;
    json_t *event; /* the payload, where it has to be translated */
    struct writer answer;
    bool refused_an_address, tried_an_address;
};

/* The settings outlive the post. */
void post_prepare(struct post *post, const struct config_webhook *settings);
/* Once the transfer is done. Adds any texts that the answer asks for. Only the item is left to
 * clear. */
struct outbox_outcome post_finish(struct post *post, struct submissions *replies);
