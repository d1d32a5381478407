#include "gateway/service/deliver/situation.h"

#include "gateway/service/deliver/peer_health.h"
#include "gateway/service/deliver/speech.h"
#include "gateway/service/deliver/subscriber.h"

struct situation situation_of(struct service *service, const struct message *message,
                              const struct subscriber *line, const struct routing *routing)
{
    const struct tenant *tenant = directory_tenant(&service->directory, message->tenant_id);
    struct situation situation = {
        .config = service->config,
        .now_ms = service->now_ms,
        .message = message,
        .route = routing->route,
        .way = routing->has_way ? &routing->way : NULL,
        .line = line,
        .quiet_hours = tenant && tenant_keeps_quiet(tenant, message) ? &tenant->quiet_hours : NULL,
    };
    bool on_a_line = !routing->has_way || routing->way.kind == PEER_LINES;
    if (situation.quiet_hours || (on_a_line && speech_is_needed(message, line)))
        situation.utc_offset_s = subscriber_local_time(service, line, service->now_ms).utc_offset_s;
    const struct peer group =
        routing->has_way ? routing->way : peer_named(PEER_LINES, PEER_DEFAULT_GROUP);
    situation.lines_are_down = on_a_line && peer_health_condition(service, &group) == PEER_DOWN;
    return situation;
}

enum channel situation_expected_channel(struct service *service, const struct message *message)
{
    struct subscriber line;
    struct routing routing;
    struct message at_once = *message; /* It borrows the body. */
    at_once.kind = KIND_TEXT;
    at_once.send_at_ms = 0;
    at_once.expires_ms = INT64_MAX;
    at_once.urgent = true;
    store_find_subscriber(service->store, message->recipient, &line);
    routing_explain(service, &at_once, &line, &routing);
    const struct situation situation = situation_of(service, &at_once, &line, &routing);
    const struct plan plan = plan_message(&situation);
    return plan.action == PLAN_QUEUE ? plan.channel : CHANNEL_TEXT;
}
