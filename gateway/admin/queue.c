#include "gateway/admin/queue.h"

#include "gateway/admin/page.h"
#include "gateway/admin/ways.h"
#include "gateway/base/json_value.h"
#include "gateway/base/text.h"
#include "gateway/model/message_json.h"
#include "gateway/model/wait.h"
#include "gateway/service/deliver/peer_health.h"
#include "gateway/service/deliver/registrations.h"
#include "gateway/service/deliver/steering.h"

enum { GROUPS_MAX = 1000, STEERED_AT_ONCE = 1000, SLOW_TIMEOUT_MS = 60 * 1000 };

struct selection {
    struct waiting_filter filter;
    struct number to;
    struct peer way; /* of a reroute */
    bool narrowed;   /* some field of the filter was given */
};

static void read_selection(struct operation *op, struct selection *out)
{
    struct fields *fields = &op->fields;
    struct waiting_filter *filter = &out->filter;
    int kind = -1, state = -1;
    uint8_t id[UUID_BYTES];
    struct fault wrong;
    *out = (struct selection){ .filter.tenant_id = operation_read_tenant(op, FIELD_OPTIONAL, 0) };
    filter->id = fields_text(fields, "id", FIELD_OPTIONAL);
    filter->peer = fields_text(fields, "peer", FIELD_OPTIONAL);
    filter->cause = fields_text(fields, "cause", FIELD_OPTIONAL);
    const char *to = fields_number(fields, "to", FIELD_OPTIONAL);
    fields_choice(fields, "kind", peer_kind_names, PEER_KIND_COUNT, &kind);
    fields_choice(fields, "state", queue_state_names, QUEUE_STATE_COUNT, &state);
    filter->kind = kind < 0 ? NULL : peer_kind_names[kind];
    filter->states = state < 0 ? (1u << QUEUE_STATE_COUNT) - 1 : 1u << state;
    filter->recipient = to ? out->to.text : NULL;
    out->narrowed = filter->tenant_id || filter->id || filter->peer || filter->cause || to ||
                    kind >= 0 || state >= 0;

    /* The store would take each of these for no condition at all. */
    if (filter->id && !uuid_to_bytes(filter->id, id))
        fields_refuse(fields, "id", "this is not a message's id");
    if (filter->peer && !*filter->peer)
        fields_refuse(fields, "peer", "\"peer\" is empty");
    if (filter->cause && cause_named(filter->cause) == CAUSE_NONE)
        fields_refuse(fields, "cause", "there is no such cause; the queue's summary shows them");
    if (to && dialplan_parse(&op->service->config->dialplan, to, "to", &out->to, &wrong))
        fields_refuse(fields, "to", "%s", wrong.detail);
    store_allow_ms(op->store, SLOW_TIMEOUT_MS);
}

static void read_action(struct operation *op, enum steering action, struct selection *selection)
{
    const char *via =
        action == STEER_REROUTE ? fields_text(&op->fields, "via", FIELD_REQUIRED) : NULL;
    if (via && !text_equal(via, "routes")) {
        struct way way;
        ways_read_one(op, "via", json_object_get(op->fields.object, "via"), &way);
        selection->way = way_peer(&way);
    }
    bool all = false;
    fields_bool(&op->fields, "all", &all);
    if (!all && !selection->narrowed)
        fields_refuse(&op->fields, "all", "say which messages, or set \"all\"");
    steering_narrow(action, &selection->way, &selection->filter);
}

static json_t *group_json(const struct operation *op, const struct waiting_group *group)
{
    /* clang-format off */
    return json_pack("{ss? ss? ss? ss so sI so}",
                     "kind", group->has_peer ? peer_kind_names[group->peer.kind] : NULL,
                     "peer", group->has_peer ? group->peer.name : NULL,
                     "tenant", operation_tenant_name(op, group->tenant_id),
                     "state", queue_state_names[group->state],
                     "cause", json_optional_text(cause_info(group->cause)->name),
                     "count", (json_int_t)group->count,
                     "oldest_at", json_time(group->oldest_ms));
    /* clang-format on */
}

enum smc_err queue_count(struct operation *op)
{
    struct selection selection;
    int action;
    read_selection(op, &selection);
    if (fields_choice(&op->fields, "action", steering_names, STEER_COUNT, &action))
        read_action(op, (enum steering)action, &selection);
    enum smc_err err = fields_close(&op->fields);
    if (err)
        return err;
    json_int_t count = 0;
    json_t *groups = json_array();
    struct sql_rows rows = store_group_waiting(op->store, &selection.filter);
    for (struct waiting_group group; store_next_waiting_group(&rows, &group); count += group.count)
        if (json_array_size(groups) < GROUPS_MAX)
            json_array_append_new(groups, group_json(op, &group));
    return operation_answer(op, json_pack("{sI so}", "count", count, "groups", groups));
}

void queue_explain(const struct operation *op, const struct message *message, json_t *json)
{
    if (message->status != STATUS_QUEUED && message->status != STATUS_SCHEDULED)
        return;
    struct wait wait;
    const struct peer peer = peer_of_message(message);
    /* A peer's error can name hosts and accounts, which are the operator's business. */
    wait_describe(message, peer_health_condition(op->service, &peer),
                  op->who.admin ? peer_health_error(op->service, &peer) : "",
                  registrations_obstacle(op->service, &peer, message->target), op->service->now_ms,
                  &wait);
    json_object_set_new(json, "waiting_for", json_string(wait.sentence));
    json_object_set_new(json, "next_attempt_at", json_time(wait.next_ms));
}

/* Without its text, which the operator does not need here and which can be long. */
static json_t *entry_json(const struct operation *op, const struct message *message)
{
    const struct peer peer = peer_of_message(message);
    /* clang-format off */
    json_t *json = json_pack("{ss ss? so ss ss? so ss so si so}",
                             "id", message->id,
                             "tenant", operation_tenant_name(op, message->tenant_id),
                             "from", json_optional_text(message->sender),
                             "to", message->recipient,
                             "kind", *peer.name ? peer_kind_names[peer.kind] : NULL,
                             "peer", json_optional_text(peer.name),
                             "state", queue_state_names[message_queue_state(message)],
                             "cause", json_optional_text(cause_info(message->cause)->name),
                             "attempts", message->attempts,
                             "created_at", json_time(message->created_ms));
    /* clang-format on */
    queue_explain(op, message, json);
    return json;
}

enum smc_err queue_list(struct operation *op)
{
    struct selection selection;
    struct page page;
    read_selection(op, &selection);
    enum smc_err err = page_open(&page, op, PAGE_BY_PLACE);
    if (err)
        return err;
    struct messages found =
        store_list_waiting(op->store, &selection.filter, page.place, page.fetch, false);
    for (size_t i = 0; i < found.count; i++)
        page_add_by_place(&page, entry_json(op, &found.items[i]), message_place(&found.items[i]));
    messages_clear(&found);
    return page_answer(&page, op, "messages");
}

enum smc_err queue_steer(struct operation *op)
{
    struct selection selection;
    struct message_place after = { 0 };
    char place[NUMBER_SIZE];
    int action = text_index(steering_names, STEER_COUNT, op->key);
    if (action < 0)
        return operation_no_such(op, "action", "action");
    read_selection(op, &selection);
    read_action(op, (enum steering)action, &selection);
    const char *cursor = fields_text(&op->fields, "cursor", FIELD_OPTIONAL);
    if (cursor && !page_parse_place(cursor, &after))
        fields_refuse(&op->fields, "cursor", "must be the `next` of an earlier answer");
    enum smc_err err = fields_close(&op->fields);
    if (err)
        return err;

    struct messages found =
        store_list_waiting(op->store, &selection.filter, after, STEERED_AT_ONCE, true);
    int changed = 0;
    for (size_t i = 0; i < found.count; i++)
        changed +=
            steering_apply(op->service, (enum steering)action, &selection.way, &found.items[i]);
    json_t *next =
        found.count < STEERED_AT_ONCE
            ? json_null()
            : json_string(page_format_place(message_place(&found.items[found.count - 1]), place));
    messages_clear(&found);
    op->summary = json_pack("{si}", "changed", changed);
    return operation_answer(op, json_pack("{si so}", "changed", changed, "next", next));
}
