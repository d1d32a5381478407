#include "gateway/service/deliver/step.h"

#include "gateway/base/log.h"
#include "gateway/model/queue_name.h"
#include "gateway/store/failover.h"
#include "gateway/store/messages.h"

void step_take(struct service *service, struct message *message, enum message_event event)
{
    struct fault fault;
    bool had_turn = message->turn != TURN_NONE;
    if (state_step(message, event, &fault) == SMC_OK) {
        if (had_turn && message->turn == TURN_NONE)
            store_replan_next(service->store, message);
        return;
    }
    log_error("an illegal step", LOG_TEXT("message_id", message->id),
              LOG_TEXT("cause", fault.detail));
    store_refuse(service->store, &fault);
}

void step_begin(struct service *service, struct message *message)
{
    bool later = message->send_at_ms > service->now_ms;
    uuid_make(message->id);
    message->created_ms = service->now_ms;
    message->priority |= message->urgent;
    message->due_ms = later ? message->send_at_ms : DUE_AT_ONCE;
    step_take(service, message, later ? EVENT_SCHEDULE : EVENT_ACCEPT);
}

static int64_t due_time(const struct message *message, int64_t at_ms)
{
    if (at_ms == DUE_AT_ONCE && message->priority)
        return DUE_FIRST;
    return at_ms < message->expires_ms ? at_ms : message->expires_ms;
}

void step_enqueue(struct service *service, struct message *message)
{
    if (message->expires_ms == 0)
        message->expires_ms = service->now_ms + service->config->delivery.validity.ms;
    message->due_ms = due_time(message, message->due_ms);
    store_insert_message(service->store, message);
    store_announce(service->store, TOPIC_DUE);
}

void step_until(struct service *service, struct message *message, enum message_event event,
                int64_t due_ms)
{
    step_take(service, message, event);
    message->due_ms = due_time(message, due_ms);
    store_save_message(service->store, message);
}

void step_follow(struct service *service, struct message *message, enum message_event event,
                 const char *leader_id)
{
    step_take(service, message, event);
    queue_name_for_followers(message->queue, leader_id);
    store_save_message(service->store, message);
}
