#include "gateway/service/deliver/situation.h"

#include "gateway/service/deliver/peer_health.h"
#include "gateway/service/deliver/speech.h"
#include "gateway/service/deliver/subscriber.h"

static const struct config_hours *quiet_hours_for(const struct service *service,
                                                  const struct message *message)
{
    const struct tenant *author =
        directory_tenant(&service->directory, tenant_id_of_author(message));
    return author && tenant_keeps_quiet(author, message) ? &author->quiet_hours : NULL;
}

struct situation situation_of(struct service *service, const struct message *message,
                              const struct subscriber *line, const struct routing *routing)
{
    struct situation situation = {
        .config = service->config,
        .now_ms = service->now_ms,
        .message = message,
        .route = routing->route,
        .way = routing->has_way ? &routing->way : NULL,
        .line = line,
        .quiet_hours = quiet_hours_for(service, message),
    };
    bool on_a_line = !routing->has_way || routing->way.kind == PEER_LINES;
    if (situation.quiet_hours || (on_a_line && speech_is_needed(message, line)))
        situation.utc_offset_s = subscriber_local_time(service, line, service->now_ms).utc_offset_s;
    const struct peer group =
        routing->has_way ? routing->way : peer_named(PEER_LINES, PEER_DEFAULT_GROUP);
    situation.lines_are_down = on_a_line && peer_health_condition(service, &group) == PEER_DOWN;
    return situation;
}

bool situation_is_out_of_hours(struct service *service, const struct message *message,
                               const struct subscriber *line)
{
    const struct config_hours *quiet = quiet_hours_for(service, message);
    bool keeps_speaking_hours = message->channel == CHANNEL_VOICE && !message->urgent;
    if (!quiet && !keeps_speaking_hours)
        return false;
    int64_t now_ms = service->now_ms;
    int32_t offset_s = subscriber_local_time(service, line, now_ms).utc_offset_s;
    return (quiet && speech_window_at(*quiet, now_ms, offset_s).open) ||
           (keeps_speaking_hours &&
            !speech_window_at(service->config->speech.hours, now_ms, offset_s).open);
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
