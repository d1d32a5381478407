#include "gateway/service/dispatch/dispatch.h"

#include "gateway/base/text.h"
#include "gateway/model/queue_name.h"
#include "gateway/service/accept/reassembly.h"
#include "gateway/service/deliver/inbox.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/service/deliver/plan.h"
#include "gateway/service/deliver/routing.h"
#include "gateway/service/deliver/speech.h"
#include "gateway/service/deliver/subscriber.h"
#include "gateway/service/subscriber/command/run.h"
#include "gateway/service/subscriber/transfer.h"
#include "gateway/store/messages.h"
#include "gateway/store/queues.h"

static void make_ready(struct service *service, struct message *message, const struct plan *plan)
{
    if (message->channel != plan->channel)
        message->tries = 0;
    /* Another peer has none of the parts that this one took. */
    if (message->channel == CHANNEL_SMPP && !text_equal(message->target, plan->target))
        message->units_done = 0;
    message->channel = plan->channel;
    message->target_box = plan->box;
    if (plan->target != message->target)
        TEXT_COPY(message->target, plan->target);
    queue_name_for_delivery(message->queue, plan->channel, plan->target, plan->box);
    step_until(service, message, EVENT_QUEUE, plan->until_ms);

    if (!channel_uses_a_line(plan->channel)) {
        store_announce(service->store, TOPIC_PEERS);
        return;
    }
    struct call_request request = { .tenant_id = message->tenant_id, .channel = plan->channel };
    TEXT_COPY(request.group, plan->group);
    TEXT_COPY(request.line, plan->target);
    TEXT_COPY(request.queue, message->queue);
    store_request_call(service->store, &request);
}

static void carry_out_plan(struct service *service, struct message *message)
{
    struct subscriber line;
    struct route route;
    store_find_subscriber(service->store, message->recipient, &line);
    struct situation situation = {
        .config = service->config,
        .now_ms = service->now_ms,
        .message = message,
        .route = routing_choose(service, message, &line, &route) ? &route : NULL,
        .line = &line,
    };
    if ((!situation.route || route.kind == ROUTE_LINES) && speech_is_needed(message, &line))
        situation.utc_offset_s =
            subscriber_local_time(service, &line, service->now_ms).utc_offset_s;
    struct plan plan = plan_message(&situation);
    switch (plan.action) {
    case PLAN_END:
        lifecycle_conclude(service, message, plan.cause);
        break;
    case PLAN_WAIT:
        step_until(service, message, EVENT_DEFER, plan.until_ms);
        break;
    case PLAN_QUEUE:
        make_ready(service, message, &plan);
        break;
    case PLAN_COMMAND:
        command_run(service, message);
        break;
    case PLAN_TRANSFER:
        transfer_start(service, &line, message);
        break;
    case PLAN_INBOX:
        inbox_deliver(service, message, situation.route);
        break;
    }
}

static void dispatch_at_once(struct service *service, const struct whole_messages *made)
{
    struct message stored;
    for (size_t i = 0; i < made->count && store_find_message(service->store, made->ids[i], &stored);
         i++) {
        carry_out_plan(service, &stored);
        message_clear(&stored);
    }
}

void dispatch_message(struct service *service, struct message *message)
{
    struct whole_messages made = { 0 };
    if (message->stage == STAGE_JOINING)
        reassembly_give_up(service, message, &made);
    else
        carry_out_plan(service, message);
    if (message->origin == ORIGIN_LINE)
        dispatch_at_once(service, &made);
}

enum smc_err dispatch_submission(struct service *service, struct submission *submission,
                                 struct fault *fault)
{
    enum smc_err err = accept_submission(service, submission, fault);
    if (!err)
        dispatch_at_once(service, &submission->made);
    return err;
}
