#include "gateway/service/deliver/lifecycle.h"

#include "gateway/base/log.h"
#include "gateway/base/text.h"
#include "gateway/model/queue_name.h"
#include "gateway/service/deliver/event.h"
#include "gateway/service/deliver/receipt.h"
#include "gateway/service/deliver/report.h"
#include "gateway/service/subscriber/transfer.h"
#include "gateway/store/messages.h"
#include "gateway/store/queues.h"

void lifecycle_begin(struct service *service, struct message *message)
{
    bool later = message->send_at_ms > service->now_ms;
    bool from_tenant = message->origin == ORIGIN_REST || message->origin == ORIGIN_SMPP;
    uuid_make(message->id);
    message->direction = from_tenant ? DIRECTION_OUT : DIRECTION_INTERNAL;
    message->created_ms = service->now_ms;
    message->status = later ? STATUS_SCHEDULED : STATUS_QUEUED;
    message->stage = STAGE_WAITING;
    message->due_ms = later ? message->send_at_ms : DUE_AT_ONCE;
}

void lifecycle_enqueue(struct service *service, struct message *message)
{
    if (message->expires_ms == 0)
        message->expires_ms = service->now_ms + service->config->delivery.validity.ms;
    if (message->due_ms > message->expires_ms)
        message->due_ms = message->expires_ms;
    store_insert_message(service->store, message);
    store_announce(service->store, TOPIC_DUE);
}

void lifecycle_follow(struct service *service, struct message *message, const char *leader_id)
{
    message->stage = STAGE_FOLLOWING;
    message->due_ms = 0;
    queue_name_for_followers(message->queue, leader_id);
    store_save_message(service->store, message);
}

static enum status final_status(enum cause cause)
{
    switch (cause) {
    case CAUSE_DELIVERED:
        return STATUS_DELIVERED;
    case CAUSE_EXPIRED:
        return STATUS_EXPIRED;
    case CAUSE_CANCELLED:
    case CAUSE_REPLACED:
        return STATUS_CANCELLED;
    default:
        return STATUS_FAILED;
    }
}

static void conclude_followers(struct service *service, const struct message *leader)
{
    char queue[QUEUE_SIZE];
    queue_name_for_followers(queue, leader->id);
    struct messages followers = store_take_queued(service->store, queue, INT32_MAX);
    for (size_t i = 0; i < followers.count; i++) {
        struct message *follower = &followers.items[i];
        bool transferred = follower->kind != KIND_PART;
        follower->channel = leader->channel;
        lifecycle_conclude(service, follower,
                           transferred ? transfer_outcome(leader->cause) : leader->cause);
    }
    messages_clear(&followers);
}

void lifecycle_conclude(struct service *service, struct message *message, enum cause cause)
{
    message->cause = cause;
    message->status = final_status(cause);
    message->stage = STAGE_DONE;
    message->finished_ms = service->now_ms;
    message->due_ms = 0;
    message->lease_id = 0;
    message->queue[0] = '\0';
    store_save_message(service->store, message);
    log_debug("message ends", LOG_TEXT("message_id", message->id),
              LOG_TEXT("cause", cause_info(cause)->name));
    tally_note_end(&service->tally, message);
    event_publish(service, message);
    report_on_end(service, message);
    receipt_on_end(service, message);
    /* Only a text that was made from another can be followed. */
    if (*message->parent_id && message->kind == KIND_TEXT)
        conclude_followers(service, message);
}
