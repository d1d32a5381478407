#include "gateway/admin/route_test.h"

#include "gateway/admin/routes.h"
#include "gateway/admin/ways.h"
#include "gateway/base/json_value.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/service/accept/boxes.h"
#include "gateway/service/deliver/peer_health.h"
#include "gateway/service/deliver/registrations.h"
#include "gateway/service/deliver/situation.h"
#include "gateway/store/subscribers.h"

static const struct {
    const char *name, *meaning;
} standings[WAY_STANDING_COUNT] = {
    [WAY_OPEN] = { "open", "" },
    [WAY_PROBE] = { "probe", "it keeps failing, but is due to be tried again" },
    [WAY_FAILING] = { "failing", "it keeps failing" },
    [WAY_TRIED] = { "tried", "it has just failed this message" },
    [WAY_DOWN] = { "down", "it is down" },
    [WAY_UNSUITED] = { "unsuited", "it cannot carry such a message" },
};

static void read_number(struct operation *op, const char *field, const char *typed, char *out,
                        size_t size)
{
    struct number number;
    struct fault wrong;
    if (dialplan_parse(&op->service->config->dialplan, typed, field, &number, &wrong) == SMC_OK)
        text_copy(out, size, number.text);
    else if (text_equal(field, "number") || !text_copy(out, size, typed)) /* A name may send. */
        fields_refuse(&op->fields, field, "%s", wrong.detail);
}

static enum smc_err read_message(struct operation *op, struct message *message)
{
    static const char *const media[] = { [CHANNEL_VOICE] = "voice", [CHANNEL_FAX] = "fax" };
    int medium = CHANNEL_NONE;
    *message = MESSAGE_BLANK;
    message->tenant_id = operation_read_tenant(op, FIELD_OPTIONAL, TENANT_OPERATOR);
    message->created_ms = op->service->now_ms;
    message->expires_ms = op->service->now_ms + op->service->config->delivery.validity.ms;
    const struct tenant *tenant = directory_tenant(&op->service->directory, message->tenant_id);
    const char *from = fields_number(&op->fields, "from", FIELD_OPTIONAL);
    read_number(op, "number", op->key, message->recipient, sizeof message->recipient);
    if (from)
        read_number(op, "from", from, message->sender, sizeof message->sender);
    else if (tenant)
        TEXT_COPY(message->sender, tenant->default_sender);
    fields_choice(&op->fields, "channel", media, COUNT_OF(media), &medium);
    message->medium = (enum channel)medium;
    return fields_close(&op->fields);
}

static json_t *way_json(struct operation *op, const struct routing *routing, size_t index)
{
    const struct way *way = &routing->route->ways[index];
    const struct peer peer = way_peer(way);
    enum way_standing standing = routing->choice.standings[index];
    bool is_broken = standing != WAY_OPEN && standing != WAY_UNSUITED;
    const char *error = is_broken ? peer_health_error(op->service, &peer) : "";
    json_t *json = ways_json(way);
    json_object_update_new(json, json_pack("{ss sb so}", "standing", standings[standing].name,
                                           "chosen", index == routing->choice.chosen, "why",
                                           standing == WAY_OPEN
                                               ? json_null()
                                               : json_sprintf("%s%s%s", standings[standing].meaning,
                                                              *error ? ": " : "", error)));
    return json;
}

static void write_match(struct writer *out, struct operation *op, const struct message *message,
                        const struct routing *routing)
{
    const struct route *route = routing->route;
    const struct route *passed = directory_route(&op->service->directory, message->recipient);
    if (route)
        writer_format(out, "The longest match is %s \"%s%s\". ",
                      route->for_tenant_id ? "the tenant's own route" : "the route", route->prefix,
                      route->exact ? "" : "*");
    else if (routing->has_way)
        writer_text(out, "The line has a SIP login, and so needs no route. ");
    else if (passed)
        writer_format(out,
                      "The route \"%s*\" matches, but a range that leads to a peer does not take "
                      "subscribers or extensions. ",
                      passed->prefix);
    else
        writer_text(out, "No route matches. ");
}

static void write_way(struct writer *out, struct operation *op, const struct plan *plan,
                      const struct routing *routing)
{
    static const char *const verbs[CHANNEL_COUNT] = {
        [CHANNEL_VOICE] = "be spoken through", [CHANNEL_FAX] = "be faxed through"
    };
    char title[PEER_TITLE_SIZE];
    const struct peer peer = plan->group ? peer_named(PEER_LINES, plan->group) : routing->way;
    const char *device = registrations_obstacle(op->service, &peer, plan->target);
    peer_title(&peer, title);
    if (peer_health_condition(op->service, &peer) == PEER_DOWN)
        writer_format(out, "It would wait for %s, which is down: %s.", title,
                      peer_health_error(op->service, &peer));
    else if (device)
        writer_format(out, "It would wait for the line's device, which %s.", device);
    else
        writer_format(out, "It would %s %s.",
                      verbs[plan->channel] ? verbs[plan->channel] : "go through", title);
}

/* Returns the outcome's name. */
static const char *write_outcome(struct writer *out, struct operation *op, const struct plan *plan,
                                 const struct routing *routing)
{
    switch (plan->action) {
    case PLAN_QUEUE:
        write_way(out, op, plan, routing);
        return "send";
    case PLAN_WAIT:
        writer_text(out, "It would wait for the hours in which the line may be disturbed.");
        return "wait";
    case PLAN_INBOX:
        writer_format(out, "It would arrive in the inbox of the tenant \"%s\".",
                      operation_tenant_name(op, routing->route ? routing->route->tenant_id
                                                               : TENANT_OPERATOR));
        return "inbox";
    case PLAN_TRANSFER:
        writer_text(out, "The subscriber has it transferred.");
        return "transfer";
    case PLAN_COMMAND:
        writer_text(out, "It would be taken as a command to the centre.");
        return "command";
    case PLAN_END:
        break;
    }
    writer_format(out, "It would fail: %s.", cause_info(plan->cause)->reason);
    return "fail";
}

enum smc_err route_test(struct operation *op)
{
    struct message message;
    struct subscriber line;
    struct routing routing;
    struct writer text = { 0 };
    enum smc_err err = read_message(op, &message);
    if (err)
        return err;
    /* Without a word to say, it could not be spoken. */
    body_from_text(&message.body, "test", 4, &(struct body_options){ 0 }, NULL);
    boxes_split_extension(op->service, &message);
    store_find_subscriber(op->store, message.recipient, &line);
    routing_explain(op->service, &message, &line, &routing);
    const struct situation situation = situation_of(op->service, &message, &line, &routing);
    const struct plan plan = plan_message(&situation);

    json_t *ways = json_array();
    if (routing.route && routing.has_way)
        routing_rank(op->service, &message, routing.route, &routing.choice);
    for (size_t place = 0; routing.route && place < routing.route->way_count; place++)
        json_array_append_new(ways, way_json(op, &routing, routing.choice.order[place]));
    write_match(&text, op, &message, &routing);
    const char *outcome = write_outcome(&text, op, &plan, &routing);
    operation_answer(op, json_pack("{ss ss ss? ss so? so}", "to", message.recipient, "outcome",
                                   outcome, "channel", channel_names[plan.channel], "explanation",
                                   writer_string(&text), "route",
                                   routing.route ? routes_json(op, routing.route) : NULL, "ways",
                                   ways));
    writer_free(&text);
    message_clear(&message);
    return SMC_OK;
}
