#include "gateway/service/deliver/event.h"

#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/model/message_json.h"
#include "gateway/store/outbox.h"

void event_publish(struct service *service, const struct message *message)
{
    if (message->kind != KIND_TEXT || message->direction == DIRECTION_INTERNAL)
        return;
    const struct tenant *tenant = directory_tenant(&service->directory, message->tenant_id);
    const char *callback_url = message_extra_text(message, "callback_url");
    if (!tenant || !(tenant->has_webhooks || callback_url))
        return;
    char now[CLOCK_TEXT_SIZE];
    const char *event = event_names[message->status];
    json_t *json = json_pack("{ss ss so}", "type", event, "timestamp",
                             clock_format(service->now_ms, now), "data", message_json(message));
    char *payload = memory_checked(json_dumps(json, JSON_COMPACT));
    store_add_event(service->store, message, event, callback_url, payload);
    free(payload);
    json_decref(json);
}
