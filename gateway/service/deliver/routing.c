#include "gateway/service/deliver/routing.h"

#include "gateway/model/registration.h"
#include "gateway/numbering/extension.h"
#include "gateway/service/deliver/peer_health.h"
#include "gateway/service/deliver/smpp_peers.h"
#include "gateway/service/deliver/speech.h"
#include "gateway/store/failover.h"
#include "gateway/store/subscribers.h"

static const char *source_link(struct service *service, const struct message *message)
{
    struct smpp_peer settings;
    bool is_link = message->origin == ORIGIN_SMPP &&
                   smpp_peer_find(service, message->peer, &settings) && settings.who.is_link;
    return is_link ? message->peer : "";
}

bool routing_may_force(struct service *service, const struct message *message,
                       const struct peer *way)
{
    return way_choice_can_carry(way, message, source_link(service, message));
}

/* Mail and what the centre owes to an SMPP peer have only one place to go. */
static bool is_routed(const struct message *message)
{
    return message->medium != CHANNEL_MAIL && message->kind != KIND_RECEIPT &&
           message->kind != KIND_FORWARD;
}

/* A line that has a SIP login needs no route, and has no other way but one that would have taken
 * any subscriber's messages from the lines. */
static bool takes_its_login(const struct service *service, const struct message *message,
                            const struct subscriber *line)
{
    if (!line->has_sip_login)
        return false;
    const struct route *route =
        way_choice_route(&service->directory, message->tenant_id, message->recipient, true);
    return !route || (route->kind == ROUTE_VIA && route->ways[0].kind == PEER_LINES);
}

void routing_rank(struct service *service, const struct message *message, const struct route *route,
                  struct way_choice *out)
{
    const struct peer source = peer_named(PEER_SMPP, message->peer);
    const struct way_facts facts = {
        .route = route,
        .message = message,
        .source_link = route_way_index(route, &source) >= 0 ? source_link(service, message) : "",
        .peers = peer_health_all(service),
        .failures_max = service->config->delivery.pass_over_after,
        .now_ms = service->now_ms,
        .probe_every_ms = service->config->delivery.probe_every.ms,
    };
    way_choice_make(&facts, out);
}

void routing_explain(struct service *service, const struct message *message,
                     const struct subscriber *line, struct routing *out)
{
    *out = (struct routing){ .has_way = *message->forced.name, .way = message->forced };
    if (out->has_way || !is_routed(message))
        return;
    if (takes_its_login(service, message, line)) {
        *out = (struct routing){ .has_way = true, .way = peer_named(PEER_LINES, REGISTRAR_GROUP) };
        return;
    }
    bool is_ours = speech_line_has_telephone(message, line) ||
                   extension_is_certain(&service->config->dialplan, message->recipient);
    out->route =
        way_choice_route(&service->directory, message->tenant_id, message->recipient, is_ours);
    if (!out->route || out->route->kind == ROUTE_INBOX)
        return;
    if (out->route->way_count > 1)
        routing_rank(service, message, out->route, &out->choice);
    out->has_way = true;
    out->way = way_peer(&out->route->ways[out->choice.chosen]);
}

/* Where ways can fail over, only one message of a conversation is on its way at a time, or a later
 * one could succeed while an earlier one fails. A line's queue keeps its order by itself. */
void routing_choose(struct service *service, struct message *message, const struct subscriber *line,
                    struct routing *out)
{
    routing_explain(service, message, line, out);
    const struct way_choice *choice = &out->choice;
    if (choice->suited < 2)
        message->turn = TURN_NONE;
    else if (store_has_earlier(service->store, message, out->way.kind == PEER_LINES))
        message->turn = TURN_BEHIND;
    else
        message->turn = TURN_FIRST;
    /* A claim moves the probe on even when it is lost, so the next choice differs. */
    if (message->turn == TURN_FIRST && choice->standings[choice->chosen] == WAY_PROBE &&
        !peer_health_claim_probe(service, &out->way))
        routing_choose(service, message, line, out);
}

bool routing_fails_over(struct service *service, struct message *message,
                        const struct attempt *attempt)
{
    uint64_t tried = message->ways_tried;
    message->ways_tried = 0;
    /* A group of lines that lacks this one has not failed, but another way may reach it. */
    bool is_the_ways = attempt->way_failed || attempt->cause == CAUSE_NO_ROUTE;
    if (!is_the_ways || message->turn == TURN_NONE)
        return false;
    struct subscriber line;
    struct routing routing;
    const struct peer failed = peer_of_message(message);
    store_find_subscriber(service->store, message->recipient, &line);
    routing_explain(service, message, &line, &routing);
    int index = routing.route ? route_way_index(routing.route, &failed) : -1;
    if (index < 0)
        return true; /* Its route has changed meanwhile. */
    tried |= UINT64_C(1) << index;
    for (size_t i = 0; i < routing.route->way_count; i++)
        if (!(tried >> i & 1) && routing.choice.standings[i] < WAY_TRIED) {
            message->ways_tried = tried;
            return true;
        }
    return false;
}
