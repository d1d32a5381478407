#include "gateway/service/deliver/event.h"

#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/model/message_json.h"
#include "gateway/store/outbox.h"

/* Takes the data. */
static void add_event(struct service *service, int tenant_id, const char *message_id,
                      const char *event, const char *callback_url, json_t *data)
{
    char now[CLOCK_TEXT_SIZE];
    json_t *json = json_pack("{ss ss so}", "type", event, "timestamp",
                             clock_format(service->now_ms, now), "data", data);
    char *payload = memory_checked(json_dumps(json, JSON_COMPACT));
    store_add_event(service->store, tenant_id, message_id, event, callback_url, payload);
    free(payload);
    json_decref(json);
}

void event_publish(struct service *service, const struct message *message)
{
    if (message->kind != KIND_TEXT || message->direction == DIRECTION_INTERNAL)
        return;
    const struct tenant *tenant = directory_tenant(&service->directory, message->tenant_id);
    const char *callback_url = message_extra_text(message, "callback_url");
    if (tenant && (tenant->has_webhooks || callback_url))
        add_event(service, tenant->id, message->id, event_names[message->status], callback_url,
                  message_json(message));
}

void event_announce(struct service *service, const struct tenant *tenant, enum webhook_event event,
                    const struct message *cause, json_t *data)
{
    if (tenant && tenant->has_webhooks)
        add_event(service, tenant->id, cause->id, event_names[event], NULL, json_incref(data));
    json_decref(data);
}
