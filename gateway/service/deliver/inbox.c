#include "gateway/service/deliver/inbox.h"

#include "gateway/base/text.h"
#include "gateway/service/deliver/event.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/service/deliver/receipt.h"
#include "gateway/store/messages.h"
#include "gateway/store/search.h"

#define REPLY_WITHIN_MS (INT64_C(7) * 24 * 3600 * 1000)

static enum channel came_by(const struct message *message)
{
    if (message->origin == ORIGIN_MOBILE)
        return text_starts_with(message->peer, "modem:") ? CHANNEL_MODEM : CHANNEL_PROVIDER;
    return message->origin == ORIGIN_SMPP ? CHANNEL_SMPP : CHANNEL_TEXT;
}

void inbox_deliver(struct service *service, struct message *message, const struct route *route)
{
    const struct route own = { .kind = ROUTE_INBOX, .tenant_id = message->tenant_id };
    if (message_needs_no_route(message))
        route = &own;
    struct message received = message_derive(message);
    json_decref(received.extra);
    received.extra = NULL;
    received.send_at_ms = 0;
    uuid_make(received.id);
    step_take(service, &received, EVENT_RECEIVE);
    received.tenant_id = route->tenant_id;
    received.direction = DIRECTION_IN;
    received.channel = came_by(message);
    received.created_ms = received.finished_ms = service->now_ms;
    char answered[UUID_SIZE];
    if (store_find_answered(service->store, &received, service->now_ms - REPLY_WITHIN_MS, answered))
        message_set_extra(&received, "in_reply_to", json_string(answered));
    store_insert_message(service->store, &received);
    tally_note_end(&service->tally, &received);
    event_publish(service, &received);
    message_clear(&received);
    receipt_forward(service, message, route);

    message->channel = CHANNEL_TEXT;
    lifecycle_conclude(service, message, CAUSE_DELIVERED);
}
