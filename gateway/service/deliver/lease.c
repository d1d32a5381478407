#include "gateway/service/deliver/lease.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/model/queue_name.h"
#include "gateway/process/process.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/service/deliver/opt_out.h"
#include "gateway/service/deliver/registrations.h"
#include "gateway/service/deliver/situation.h"
#include "gateway/service/deliver/steering.h"
#include "gateway/sms/pid.h"
#include "gateway/store/leases.h"
#include "gateway/store/stamps.h"

/* More than the shortest messages that fit in STI 27's 20 s. */
enum { CALL_MESSAGES_MAX = 40 };

static void open_leases(struct service *service, const struct call_request *what, size_t count,
                        int64_t *ids)
{
    store_open_leases(service->store, what, count, process_name(),
                      service->config->delivery.lease.ms, ids);
}

/* The scheduler may not have come to an expired message yet. And a message that was leased or being
 * transferred when its replacement or an opt-out arrived could not be ended then. */
static enum cause why_outdated(struct service *service, const struct messages *messages, size_t at)
{
    const struct message *message = &messages->items[at];
    if (message->expires_ms <= service->now_ms)
        return CAUSE_EXPIRED;
    if (opt_out_bars(service, message))
        return CAUSE_OPTED_OUT;
    for (size_t i = at + 1; pid_replaces(message->pid) && i < messages->count; i++)
        if (messages->items[i].expires_ms > service->now_ms &&
            message_replaces(&messages->items[i], message))
            return CAUSE_REPLACED;
    return CAUSE_NONE;
}

static void drop_outdated(struct service *service, struct messages *messages)
{
    size_t kept = 0;
    for (size_t i = 0; i < messages->count; i++) {
        struct message *message = &messages->items[i];
        enum cause cause = why_outdated(service, messages, i);
        if (cause == CAUSE_NONE) {
            messages->items[kept++] = *message;
        } else {
            lifecycle_conclude(service, message, cause);
            message_clear(message);
        }
    }
    messages->count = kept;
}

/* A plan keeps to the hours until the message is due again, but nobody planned a retry's joining
 * another call. It leaves the queue, where it could keep others out of every call. */
static void defer_out_of_hours(struct service *service, struct messages *messages,
                               const struct subscriber *line)
{
    size_t kept = 0;
    for (size_t i = 0; i < messages->count; i++) {
        struct message *message = &messages->items[i];
        bool is_planned = message->stage == STAGE_READY && message->due_ms > service->now_ms;
        if (is_planned || !situation_is_out_of_hours(service, message, line)) {
            messages->items[kept++] = *message;
        } else {
            step_until(service, message, EVENT_DEFER, message->due_ms);
            message_clear(message);
        }
    }
    messages->count = kept;
}

static void fill(struct service *service, struct lease *lease, struct messages *messages,
                 const struct subscriber *line)
{
    store_lease_messages(service->store, lease->id, messages);
    lease->items = memory_zeroed(messages->count, sizeof(struct leased_message));
    lease->count = messages->count;
    for (size_t i = 0; i < messages->count; i++)
        lease->items[i] = leased_message_make(service, &messages->items[i], line);
}

/* Messages that await a retry join a call that is made for another, but do not cause one. */
static bool worth_a_call(const struct messages *messages)
{
    for (size_t i = 0; i < messages->count; i++)
        if (messages->items[i].stage == STAGE_READY)
            return true;
    return messages->count == CALL_MESSAGES_MAX;
}

static bool look_alike(const struct message *a, const struct message *b)
{
    struct concatenation x, y;
    return a->body.count > 1 && b->body.count > 1 && text_equal(a->sender, b->sender) &&
           user_data_concatenation(&a->body.parts[0], &x) &&
           user_data_concatenation(&b->body.parts[0], &y) && x.reference == y.reference;
}

/* A telephone joins parts by their sender and reference. Were a call with two such messages
 * repeated after a crash, it could join the start of the second to the end of the first. */
static void stop_before_look_alike(struct messages *messages)
{
    size_t kept = messages->count;
    for (size_t later = 1; later < kept; later++)
        for (size_t earlier = 0; earlier < later; earlier++)
            if (look_alike(&messages->items[earlier], &messages->items[later]))
                kept = later;
    while (messages->count > kept)
        message_clear(&messages->items[--messages->count]);
}

/* A message keeps its stamp on later calls, by which a telephone knows a repeat. */
static void stamp(struct service *service, const char *line, struct stamps *used,
                  struct messages *messages)
{
    for (struct message *each = messages->items; each < messages->items + messages->count; each++)
        if (!each->stamped_ms)
            each->stamped_ms =
                INT64_C(1000) * stamps_take(used, (uint32_t)(message_sent_ms(each) / 1000));
    store_save_stamps(service->store, line, used);
}

/* `call` has its id and its line. False if it is not worth making, and was given back. */
static bool fill_call(struct service *service, struct lease *call, struct messages *messages,
                      struct stamps *used)
{
    drop_outdated(service, messages);
    defer_out_of_hours(service, messages, &call->line);
    if (!worth_a_call(messages)) {
        lease_return(service, &(struct lease_ending){ call->id, LEASE_RESTED }, 1);
        return false;
    }
    if (messages->items[0].channel == CHANNEL_TEXT)
        stop_before_look_alike(messages);
    if (messages->items[0].channel == CHANNEL_TEXT && text_equal(call->line.protocol, "p1"))
        stamp(service, call->line.number, used, messages);
    fill(service, call, messages, &call->line);
    return true;
}

/* Each statement here serves all the calls at once. */
static size_t take_calls(struct service *service, const struct call_request *requests, size_t asked,
                         struct lease *out)
{
    int64_t ids[LEASE_CALLS_MAX];
    const char *lines[LEASE_CALLS_MAX], *queues[LEASE_CALLS_MAX];
    struct messages messages[LEASE_CALLS_MAX];
    size_t count = 0, taken = 0;
    open_leases(service, requests, asked, ids);
    for (size_t i = 0; i < asked; i++) {
        if (!ids[i])
            continue;
        ids[count] = ids[i];
        lines[count] = requests[i].line;
        queues[count++] = requests[i].queue;
        /* In this order, a message that is queued meanwhile is either taken or keeps its request.
         */
        store_drop_call_requests(service->store, requests[i].queue);
    }
    store_take_each_queued(service->store, queues, count, CALL_MESSAGES_MAX, messages);

    struct subscriber *subscribers = memory_zeroed(count, sizeof *subscribers);
    struct stamps *stamps = memory_zeroed(count, sizeof *stamps);
    store_find_subscribers(service->store, lines, count, subscribers);
    store_find_stamps(service->store, lines, count, stamps);
    for (size_t i = 0; i < count; i++) {
        out[taken] = (struct lease){ .id = ids[i], .line = subscribers[i] };
        taken += fill_call(service, &out[taken], &messages[i], &stamps[i]);
        messages_clear(&messages[i]);
    }
    free(stamps);
    free(subscribers);
    return taken;
}

size_t lease_take_calls(struct service *service, const char *group, int *last_tenant_id,
                        struct lease *out, struct call_room room, bool *more)
{
    char node[SIP_NODE_SIZE] = "";
    if (text_equal(group, REGISTRAR_GROUP))
        registrations_node(service->config, node);
    struct call_request requests[LEASE_CALLS_MAX];
    size_t count = store_peek_call_requests(service->store, group, node, room.slow_calls == 0,
                                            *last_tenant_id, requests, room.calls);
    size_t asked = 0;
    for (size_t i = 0; i < count; i++) {
        bool slow = requests[i].channel != CHANNEL_TEXT;
        if (slow && room.slow_calls == 0)
            continue;
        room.slow_calls -= slow;
        *last_tenant_id = requests[i].tenant_id;
        requests[asked++] = requests[i];
    }
    *more = count > 0;
    return take_calls(service, requests, asked, out);
}

bool lease_take_queue(struct service *service, const struct peer *peer, int *last_tenant_id,
                      size_t limit, struct lease *out)
{
    struct call_request what = { 0 };
    queue_name_for_peer(what.queue, peer);
    struct messages messages = store_take_turns(service->store, what.queue, last_tenant_id, limit);
    bool more = messages.count == limit;
    for (size_t i = 1; i < messages.count; i++)
        more |= messages.items[i].tenant_id != messages.items[0].tenant_id;
    drop_outdated(service, &messages);
    *out = (struct lease){ 0 };
    if (messages.count > 0)
        open_leases(service, &what, 1, &out->id);
    if (out->id)
        fill(service, out, &messages, NULL);
    messages_clear(&messages);
    return more;
}

bool lease_hold_line(struct service *service, const char *number, struct lease *out)
{
    struct call_request what = { 0 };
    TEXT_COPY(what.line, number);
    *out = (struct lease){ 0 };
    open_leases(service, &what, 1, &out->id);
    return out->id != 0;
}

static int64_t rest_after(const struct config_delivery *settings, enum lease_end how, bool backlog)
{
    int64_t rest_ms = how == LEASE_RESTED ? 0 : settings->line_rest.ms;
    if (backlog && how == LEASE_FRUITLESS && settings->retries.count > 0 &&
        settings->retries.ms[0] > rest_ms)
        return settings->retries.ms[0];
    return rest_ms;
}

void lease_return(struct service *service, const struct lease_ending *endings, size_t count)
{
    int64_t *ids = memory_zeroed(count, sizeof *ids);
    struct call_request *what = memory_zeroed(count, sizeof *what);
    bool *backlog = memory_zeroed(count, sizeof *backlog);
    for (size_t i = 0; i < count; i++)
        ids[i] = endings[i].id;
    struct messages stopped = store_empty_leases(service->store, ids, count, what);
    for (size_t i = 0; i < stopped.count; i++)
        steering_catch_up(service, &stopped.items[i]);
    messages_clear(&stopped);
    store_renew_call_requests(service->store, what, count, backlog);
    for (size_t i = 0; i < count; i++) {
        bool on_a_line = *what[i].line;
        int64_t rest_ms =
            on_a_line ? rest_after(&service->config->delivery, endings[i].how, backlog[i]) : 0;
        store_close_lease(service->store, ids[i], rest_ms);
        if (on_a_line && rest_ms == 0)
            store_announce(service->store, TOPIC_CALLS);
    }
    free(backlog);
    free(what);
    free(ids);
}

void lease_clear(struct lease *lease)
{
    for (size_t i = 0; i < lease->count; i++)
        leased_message_clear(&lease->items[i]);
    free(lease->items);
    *lease = (struct lease){ 0 };
}
