#include "gateway/service/deliver/lease.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/model/queue_name.h"
#include "gateway/process/process.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/service/deliver/opt_out.h"
#include "gateway/service/deliver/registrations.h"
#include "gateway/sms/pid.h"
#include "gateway/store/leases.h"
#include "gateway/store/stamps.h"

/* More than the shortest messages that fit in STI 27's 20 s. */
enum { CALL_MESSAGES_MAX = 40 };

static int64_t open_lease(struct service *service, const struct call_request *what)
{
    return store_open_lease(service->store, what, process_name(),
                            service->config->delivery.lease.ms);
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
static void stamp(struct service *service, const struct subscriber *line, struct messages *messages)
{
    struct stamps used = store_find_stamps(service->store, line->number);
    for (struct message *each = messages->items; each < messages->items + messages->count; each++)
        if (!each->stamped_ms)
            each->stamped_ms =
                INT64_C(1000) * stamps_take(&used, (uint32_t)(message_sent_ms(each) / 1000));
    store_save_stamps(service->store, line->number, &used);
}

static bool take_call(struct service *service, const struct call_request *request,
                      struct lease *out)
{
    *out = (struct lease){ .id = open_lease(service, request) };
    if (!out->id)
        return false;
    /* In this order, a message that is queued meanwhile is either taken or keeps its request. */
    store_drop_call_requests(service->store, request->queue);
    struct messages messages = store_take_queued(service->store, request->queue, CALL_MESSAGES_MAX);
    drop_outdated(service, &messages);
    bool wanted = worth_a_call(&messages);
    if (wanted) {
        if (messages.items[0].channel == CHANNEL_TEXT)
            stop_before_look_alike(&messages);
        store_find_subscriber(service->store, request->line, &out->line);
        if (messages.items[0].channel == CHANNEL_TEXT && text_equal(out->line.protocol, "p1"))
            stamp(service, &out->line, &messages);
        fill(service, out, &messages, &out->line);
    } else {
        lease_return(service, out->id, LEASE_RESTED);
    }
    messages_clear(&messages);
    return wanted;
}

size_t lease_take_calls(struct service *service, const char *group, int *last_tenant_id,
                        struct lease *out, struct call_room room, bool *more)
{
    char node[SIP_NODE_SIZE] = "";
    if (text_equal(group, REGISTRAR_GROUP))
        registrations_node(service->config, node);
    struct call_request *requests = memory_zeroed(room.calls, sizeof *requests);
    size_t count = store_peek_call_requests(service->store, group, node, room.slow_calls == 0,
                                            *last_tenant_id, requests, room.calls);
    size_t taken = 0;
    for (size_t i = 0; i < count; i++) {
        bool slow = requests[i].channel != CHANNEL_TEXT;
        if (slow && room.slow_calls == 0)
            continue;
        room.slow_calls -= slow;
        taken += take_call(service, &requests[i], &out[taken]);
        *last_tenant_id = requests[i].tenant_id;
    }
    free(requests);
    *more = count > 0;
    return taken;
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
    *out = (struct lease){ .id = messages.count ? open_lease(service, &what) : 0 };
    if (out->id)
        fill(service, out, &messages, NULL);
    messages_clear(&messages);
    return more;
}

bool lease_hold_line(struct service *service, const char *number, struct lease *out)
{
    struct call_request what = { 0 };
    TEXT_COPY(what.line, number);
    *out = (struct lease){ .id = open_lease(service, &what) };
    return out->id != 0;
}

void lease_return(struct service *service, int64_t lease_id, enum lease_end how)
{
    const struct config_delivery *settings = &service->config->delivery;
    struct call_request what = { 0 };
    if (!store_empty_lease(service->store, lease_id, &what))
        return;
    int64_t rest_ms = *what.line && how != LEASE_RESTED ? settings->line_rest.ms : 0;
    bool backlog = *what.line && *what.queue && store_renew_call_requests(service->store, &what);
    if (backlog && how == LEASE_FRUITLESS && settings->retries.count > 0 &&
        settings->retries.ms[0] > rest_ms)
        rest_ms = settings->retries.ms[0];
    store_close_lease(service->store, lease_id, rest_ms);
    if (*what.line && rest_ms == 0)
        store_announce(service->store, TOPIC_CALLS);
}

void lease_clear(struct lease *lease)
{
    for (size_t i = 0; i < lease->count; i++)
        leased_message_clear(&lease->items[i]);
    free(lease->items);
    *lease = (struct lease){ 0 };
}
