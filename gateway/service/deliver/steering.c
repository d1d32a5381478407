#include "gateway/service/deliver/steering.h"

#include "gateway/model/queue_name.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/service/deliver/routing.h"
#include "gateway/store/batches.h"
#include "gateway/store/leases.h"
#include "gateway/store/messages.h"
#include "gateway/store/queues.h"

#define IN(state) (1u << QUEUE_##state)

const char *const steering_names[] = { "hold", "release", "retry", "reroute", "cancel" };

static const unsigned states[STEER_COUNT] = {
    [STEER_HOLD] = IN(READY) | IN(DEFERRED) | IN(SCHEDULED) | IN(HELD),
    [STEER_RELEASE] = IN(HELD),
    [STEER_RETRY] = IN(READY) | IN(DEFERRED),
    [STEER_REROUTE] = IN(READY) | IN(DEFERRED) | IN(SCHEDULED) | IN(HELD),
    [STEER_CANCEL] = IN(READY) | IN(DEFERRED) | IN(SCHEDULED) | IN(HELD),
};

void steering_narrow(enum steering action, const struct peer *way, struct waiting_filter *filter)
{
    filter->states &= states[action];
    if (action == STEER_HOLD || action == STEER_RELEASE)
        filter->holder = action == STEER_HOLD ? HELD_BY_BATCH : HELD_BY_OPERATOR;
    if (action != STEER_REROUTE)
        filter->scope = WAITING_STEERABLE;
    else
        filter->scope = *way->name && way->kind != PEER_LINES ? WAITING_TEXTS : WAITING_ROUTED;
}

static void plan_again(struct service *service, struct message *message)
{
    if (*message->line_group)
        store_end_rest(service->store, message->target);
    message->ways_tried = 0;
    step_until(service, message, EVENT_DEFER, DUE_AT_ONCE);
}

static void reroute(struct service *service, struct message *message, const struct peer *way)
{
    message->forced = *way;
    message->tries = 0;
    if (message->stage == STAGE_HELD || message->status == STATUS_SCHEDULED)
        store_save_message(service->store, message);
    else
        plan_again(service, message);
}

/* The operator takes over a paused message, or resuming its batch would send it. */
static void hold(struct service *service, struct message *message)
{
    if (message_is_paused(message))
        step_take(service, message, EVENT_RELEASE);
    step_until(service, message, EVENT_HOLD, message->expires_ms);
}

static void release(struct service *service, struct message *message)
{
    step_until(service, message, EVENT_RELEASE, DUE_AT_ONCE);
    steering_catch_up(service, message);
}

static bool applies(enum steering action, const struct message *message)
{
    bool is_pending = message->stage == STAGE_HELD || state_allows(message->stage, EVENT_HOLD);
    /* Only its tenant resumes a batch. */
    if (action == STEER_RELEASE && message_is_paused(message))
        return false;
    if (action == STEER_HOLD && message->stage == STAGE_HELD)
        return message_is_paused(message);
    return is_pending && states[action] & 1u << message_queue_state(message);
}

static void follow_up(struct service *service, const struct call_request *request)
{
    if (*request->group && *request->queue)
        store_withdraw_call_request(service->store, request);
    store_announce(service->store, TOPIC_DUE);
}

bool steering_apply(struct service *service, enum steering action, const struct peer *way,
                    struct message *message)
{
    const struct call_request request = call_request_for(message);
    if (!applies(action, message) ||
        (action == STEER_REROUTE && *way->name && !routing_may_force(service, message, way)))
        return false;
    if (action == STEER_HOLD)
        hold(service, message);
    else if (action == STEER_RELEASE)
        release(service, message);
    else if (action == STEER_RETRY)
        plan_again(service, message);
    else if (action == STEER_REROUTE)
        reroute(service, message, way);
    else
        lifecycle_conclude(service, message, CAUSE_DELETED);
    follow_up(service, &request);
    return true;
}

/* Pauses, resumes or cancels a locked message as its batch now asks, unless it has moved on. */
static void follow_batch(struct service *service, enum batch_state state, struct message *message)
{
    const struct call_request request = call_request_for(message);
    if (state == BATCH_PAUSED && message->stage != STAGE_HELD && applies(STEER_HOLD, message)) {
        step_take(service, message, EVENT_HOLD);
        message->due_ms = message->expires_ms;
        queue_name_for_paused(message->queue, message->batch_id);
        store_save_message(service->store, message);
        follow_up(service, &request);
    } else if (state == BATCH_CANCELLED && applies(STEER_CANCEL, message)) {
        lifecycle_conclude(service, message, CAUSE_CANCELLED);
        follow_up(service, &request);
    } else if (state == BATCH_RUNNING && message_is_paused(message)) {
        step_until(service, message, EVENT_RELEASE, DUE_AT_ONCE);
        follow_up(service, &request);
    }
}

void steering_sweep_batch(struct service *service, struct batch *batch)
{
    struct messages some = store_walk_batch(
        service->store, batch, 1u << STATUS_SCHEDULED | 1u << STATUS_QUEUED, batch->swept, true);
    batch->sweeping = some.count > 0;
    if (batch->sweeping)
        batch->swept = message_place(&some.items[some.count - 1]);
    for (size_t i = 0; i < some.count; i++)
        follow_batch(service, batch->state, &some.items[i]);
    messages_clear(&some);
    store_set_batch_state(service->store, batch);
}

void steering_catch_up(struct service *service, struct message *message)
{
    struct batch batch;
    if (*message->batch_id && state_allows(message->stage, EVENT_HOLD) &&
        store_find_batch(service->store, message->batch_id, &batch))
        follow_batch(service, batch.state, message);
}
