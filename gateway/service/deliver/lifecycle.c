#include "gateway/service/deliver/lifecycle.h"

#include "gateway/base/log.h"
#include "gateway/base/text.h"
#include "gateway/model/queue_name.h"
#include "gateway/service/deliver/billing.h"
#include "gateway/service/deliver/event.h"
#include "gateway/service/deliver/receipt.h"
#include "gateway/service/deliver/report.h"
#include "gateway/store/messages.h"
#include "gateway/store/queues.h"

/* STI 27 3.2.22 has codes of their own for two refusals by the line that took a transfer. The
 * copy belongs to another tenant, whose account is not the sender's business. */
static enum cause cause_for_follower(const struct message *follower, enum cause cause)
{
    if (follower->kind == KIND_PART)
        return cause;
    if (cause == CAUSE_BARRED || cause == CAUSE_OVER_LIMIT || cause == CAUSE_NO_CREDIT)
        return CAUSE_TRANSFER_REFUSED;
    if (cause == CAUSE_ANONYMOUS)
        return CAUSE_TRANSFER_ANONYMOUS;
    return cause == CAUSE_SUSPENDED ? CAUSE_TRANSFER_SUSPENDED : cause;
}

static void conclude_followers(struct service *service, const struct message *leader)
{
    char queue[QUEUE_SIZE];
    queue_name_for_followers(queue, leader->id);
    struct messages followers = store_take_queued(service->store, queue, INT32_MAX);
    for (size_t i = 0; i < followers.count; i++) {
        struct message *follower = &followers.items[i];
        follower->channel = leader->channel;
        follower->listener = leader->listener;
        lifecycle_conclude(service, follower, cause_for_follower(follower, leader->cause));
    }
    messages_clear(&followers);
}

void lifecycle_conclude(struct service *service, struct message *message, enum cause cause)
{
    step_take(service, message, state_ending(cause));
    message->cause = cause;
    message->finished_ms = service->now_ms;
    billing_settle(service, message);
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

static enum smc_err check_cancellable(const struct message *message, struct fault *fault)
{
    if (message->status != STATUS_QUEUED && message->status != STATUS_SCHEDULED)
        return fault_set(fault, SMC_ERR_CONFLICT, "id", "too late: the message is already %s",
                         status_names[message->status]);
    if (message->lease_id || message->stage == STAGE_FOLLOWING)
        return fault_set(fault, SMC_ERR_CONFLICT, "id", "too late: it is being delivered");
    return SMC_OK;
}

enum smc_err lifecycle_cancel(struct service *service, struct message *message, struct fault *fault)
{
    char id[UUID_SIZE];
    TEXT_COPY(id, message->id);
    message_clear(message);
    if (!store_lock_message(service->store, id, message))
        return fault_set(fault, SMC_ERR_NOT_FOUND, "id", "there is no such message");
    if (message->status == STATUS_CANCELLED)
        return SMC_OK;
    enum smc_err err = check_cancellable(message, fault);
    if (!err)
        lifecycle_conclude(service, message, CAUSE_CANCELLED);
    return err;
}
