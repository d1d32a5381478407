#include "gateway/service/dispatch/dispatch.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/model/queue_name.h"
#include "gateway/service/accept/reassembly.h"
#include "gateway/service/deliver/billing.h"
#include "gateway/service/deliver/inbox.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/service/deliver/opt_out.h"
#include "gateway/service/deliver/situation.h"
#include "gateway/service/deliver/subscriber.h"
#include "gateway/service/subscriber/command/run.h"
#include "gateway/service/subscriber/transfer.h"
#include "gateway/store/failover.h"
#include "gateway/store/messages.h"
#include "gateway/store/priority.h"
#include "gateway/store/queues.h"
#include "gateway/store/receipts.h"

static void address(struct message *message, const struct plan *plan)
{
    /* Each channel has its retries, but ways that take turns to fail share theirs. */
    bool falls_back = message->channel == CHANNEL_TEXT && plan->channel == CHANNEL_VOICE;
    if (message->channel != plan->channel && (message->turn == TURN_NONE || falls_back))
        message->tries = 0;
    /* Another peer has none of the parts that this one took. */
    if (message->channel != plan->channel || !text_equal(message->target, plan->target))
        message->units_done = 0;
    message->channel = plan->channel;
    message->target_box = plan->box;
    if (plan->target != message->target)
        TEXT_COPY(message->target, plan->target);
    TEXT_COPY(message->line_group, plan->group ? plan->group : "");
}

static void make_ready(struct service *service, struct message *message, const struct plan *plan,
                       const struct call_request *old)
{
    bool was_ready = message->stage == STAGE_READY;
    queue_name_for_delivery(message->queue, plan->channel, plan->target, plan->box);
    step_until(service, message, EVENT_QUEUE, plan->until_ms);
    const struct call_request request = call_request_for(message);
    if (!channel_uses_a_line(plan->channel))
        store_announce(service->store, TOPIC_PEERS);
    else if (!was_ready || !text_equal(old->queue, request.queue) ||
             !text_equal(old->group, request.group))
        store_request_call(service->store, &request);
    else
        store_announce(service->store, TOPIC_CALLS);
}

static void queue(struct service *service, struct message *message, const struct plan *plan)
{
    const struct call_request old = call_request_for(message);
    bool was_in_a_line_queue = *old.group && *old.queue;
    bool had_parts = message->units_done > 0;
    address(message, plan);
    /* The receipts for what another peer took say nothing of the new start. */
    if (had_parts && message->units_done == 0)
        store_drop_awaited(service->store, message->id);
    if (message->turn == TURN_BEHIND)
        step_until(service, message, EVENT_DEFER, plan->until_ms);
    else
        make_ready(service, message, plan, &old);
    if (was_in_a_line_queue && !text_equal(old.group, message->line_group))
        store_withdraw_call_request(service->store, &old);
    /* The next of its conversation may share a line's queue with it, but no other. */
    if (message->turn != TURN_NONE &&
        was_in_a_line_queue != (*message->line_group && *message->queue))
        store_replan_next(service->store, message);
}

static void carry_out_plan(struct service *service, struct message *message,
                           const struct subscriber *line)
{
    struct routing routing;
    if (message->priority && message->channel == CHANNEL_NONE &&
        store_promote_earlier(service->store, message))
        return; /* It stays due. */
    bool had_turn = message->turn != TURN_NONE;
    routing_choose(service, message, line, &routing);
    if (had_turn && message->turn == TURN_NONE)
        store_replan_next(service->store, message);
    struct situation situation = situation_of(service, message, line, &routing);
    situation.opted_out = opt_out_bars(service, message);
    struct plan plan = plan_message(&situation);
    if (plan.action == PLAN_QUEUE && !billing_follow(service, message, plan.channel))
        plan = (struct plan){ .action = PLAN_END, .cause = CAUSE_NO_CREDIT };
    switch (plan.action) {
    case PLAN_END:
        lifecycle_conclude(service, message, plan.cause);
        break;
    case PLAN_WAIT:
        message->turn = TURN_NONE; /* It holds up no other. */
        step_until(service, message, EVENT_DEFER, plan.until_ms);
        break;
    case PLAN_QUEUE:
        queue(service, message, &plan);
        break;
    case PLAN_COMMAND:
        command_run(service, message);
        break;
    case PLAN_TRANSFER:
        transfer_start(service, line, message);
        break;
    case PLAN_INBOX:
        inbox_deliver(service, message, routing.route);
        break;
    }
}

static void dispatch_at_once(struct service *service, const struct whole_messages *made)
{
    struct message stored;
    struct subscriber line;
    for (size_t i = 0; i < made->count && store_find_message(service->store, made->ids[i], &stored);
         i++) {
        store_find_subscriber(service->store, stored.recipient, &line);
        carry_out_plan(service, &stored, &line);
        message_clear(&stored);
    }
}

struct subscriber *dispatch_find_lines(struct service *service, const struct messages *messages)
{
    struct subscriber *lines = memory_zeroed(messages->count, sizeof *lines);
    const char **numbers = memory_zeroed(messages->count, sizeof *numbers);
    for (size_t i = 0; i < messages->count; i++)
        numbers[i] = messages->items[i].recipient;
    store_find_subscribers(service->store, numbers, messages->count, lines);
    free(numbers);
    return lines;
}

void dispatch_message(struct service *service, struct message *message,
                      const struct subscriber *line)
{
    struct whole_messages made = { 0 };
    if (message->stage == STAGE_JOINING)
        reassembly_give_up(service, message, &made);
    else if (message->stage == STAGE_HELD) /* It is only ever due at its expiry. */
        lifecycle_conclude(service, message, CAUSE_EXPIRED);
    else
        carry_out_plan(service, message, line);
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
