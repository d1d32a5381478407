#include "gateway/service/deliver/event.h"

#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/model/message_json.h"
#include "gateway/model/queue_name.h"
#include "gateway/store/outbox.h"
#include "gateway/store/queues.h"

/* Takes the data. */
static void add_event(struct service *service, int tenant_id, const char *message_id,
                      const char *event, struct callback callback, json_t *data)
{
    char now[CLOCK_TEXT_SIZE];
    json_t *json = json_pack("{ss ss so}", "type", event, "timestamp",
                             clock_format(service->now_ms, now), "data", data);
    char *payload = memory_checked(json_dumps(json, JSON_COMPACT));
    store_add_event(service->store, tenant_id, message_id, event, callback, payload);
    free(payload);
    json_decref(json);
}

static bool lists(const json_t *events, const char *event)
{
    for (size_t i = 0; i < json_array_size(events); i++)
        if (text_equal(json_string_value(json_array_get(events, i)), event))
            return true;
    return false;
}

static struct callback callback_for(const struct message *message, const char *event)
{
    const json_t *events = json_object_get(message->extra, EXTRA_CALLBACK_EVENTS);
    if (events && !lists(events, event))
        return (struct callback){ 0 };
    return (struct callback){ .url = message_extra_text(message, EXTRA_CALLBACK_URL),
                              .dialect = message_extra_text(message, EXTRA_CALLBACK_DIALECT),
                              .alone = message->kind == KIND_PART };
}

/* A part's own callback hears of it, but webhooks know only the whole message. */
static void publish(struct service *service, const struct message *message, const char *event)
{
    const struct tenant *tenant = directory_tenant(&service->directory, message->tenant_id);
    struct callback callback = callback_for(message, event);
    if (tenant && (callback.url || (tenant->has_webhooks && message->kind == KIND_TEXT)))
        add_event(service, tenant->id, message->id, event, callback, message_json(message));
}

static void publish_for_parts(struct service *service, const struct message *whole,
                              const char *event)
{
    char queue[QUEUE_SIZE];
    queue_name_for_followers(queue, whole->id);
    struct messages parts = store_take_queued(service->store, queue, INT32_MAX);
    for (size_t i = 0; i < parts.count; i++)
        publish(service, &parts.items[i], event);
    messages_clear(&parts);
}

void event_publish(struct service *service, const struct message *message)
{
    const char *event = event_names[message->status];
    if ((message->kind != KIND_TEXT && message->kind != KIND_PART) ||
        message->direction == DIRECTION_INTERNAL || !event)
        return;
    publish(service, message, event);
    /* Parts end with their whole, but take no step when it is handed on. */
    if (message->status == STATUS_SENT && message->origin == ORIGIN_REST && *message->parent_id)
        publish_for_parts(service, message, event);
}

void event_publish_acceptance(struct service *service, const struct message *message)
{
    if (lists(json_object_get(message->extra, EXTRA_CALLBACK_EVENTS), EVENT_NAME_ACCEPTED))
        add_event(service, message->tenant_id, message->id, EVENT_NAME_ACCEPTED,
                  callback_for(message, EVENT_NAME_ACCEPTED), message_json(message));
}

void event_announce(struct service *service, const struct tenant *tenant, enum webhook_event event,
                    const struct message *cause, json_t *data)
{
    if (tenant && tenant->has_webhooks)
        add_event(service, tenant->id, cause->id, event_names[event], (struct callback){ 0 },
                  json_incref(data));
    json_decref(data);
}
