#include "gateway/service/deliver/settle.h"

#include "gateway/base/text.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/service/deliver/receipt_matching.h"
#include "gateway/service/deliver/speech.h"
#include "gateway/service/deliver/verdict.h"
#include "gateway/store/messages.h"

static bool may_settle(const struct message *message, int64_t lease_id, enum cause cause)
{
    if (message->lease_id != 0)
        return message->lease_id == lease_id;
    return cause == CAUSE_DELIVERED &&
           (message->stage == STAGE_READY || message->stage == STAGE_RETRY);
}

static void note_progress(struct message *message, const char *form, const struct attempt *attempt)
{
    if (!text_equal(message->form, form))
        message->units_done = 0;
    TEXT_COPY(message->form, form);
    if (attempt->units_done > message->units_done) {
        message->units_done = attempt->units_done;
        message->tries = 0;
    }
}

static void schedule_retry(struct service *service, struct message *message, int64_t wait_ms)
{
    int64_t at_ms = service->now_ms + wait_ms;
    message->tries++;
    message->due_ms = at_ms < message->expires_ms ? at_ms : message->expires_ms;
    message->stage = channel_uses_a_line(message->channel) ? STAGE_RETRY : STAGE_WAITING;
    if (message->stage == STAGE_WAITING)
        message->queue[0] = '\0';
}

static void plan_again(struct message *message)
{
    message->stage = STAGE_WAITING;
    message->queue[0] = '\0';
    message->due_ms = DUE_AT_ONCE;
}

static void apply_verdict(struct service *service, struct message *message,
                          const struct attempt *attempt)
{
    struct verdict verdict = verdict_on(service->config, message, attempt);
    switch (verdict.action) {
    case VERDICT_END:
        lifecycle_conclude(service, message, attempt->cause);
        return;
    case VERDICT_AWAIT:
        receipt_matching_await(service, message);
        return;
    case VERDICT_RETRY:
        schedule_retry(service, message, verdict.wait_ms);
        break;
    case VERDICT_SPEAK:
        speech_fall_back(message, attempt->cause);
        plan_again(message);
        break;
    case VERDICT_REPLAN:
        plan_again(message);
        break;
    case VERDICT_RESUME:
        if (!channel_uses_a_line(message->channel))
            store_announce(service->store, TOPIC_PEERS);
        break;
    }
    message->cause = attempt->cause;
    message->lease_id = 0;
    store_save_message(service->store, message);
    store_announce(service->store, TOPIC_DUE);
}

void settle_attempt(struct service *service, int64_t lease_id, const char *message_id,
                    const char *form, const struct attempt *attempt)
{
    struct message message;
    if (!store_lock_message(service->store, message_id, &message))
        return;
    if (may_settle(&message, lease_id, attempt->cause)) {
        message.attempts++;
        store_insert_attempt(service->store, &message, attempt);
        note_progress(&message, form, attempt);
        receipt_matching_record(service, &message, attempt);
        apply_verdict(service, &message, attempt);
    }
    if (attempt->declined)
        speech_protect_line(service, message.target);
    message_clear(&message);
}
