#include "gateway/service/deliver/settle.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/service/deliver/listener.h"
#include "gateway/service/deliver/peer_health.h"
#include "gateway/service/deliver/receipt_matching.h"
#include "gateway/service/deliver/routing.h"
#include "gateway/service/deliver/short_parts.h"
#include "gateway/service/deliver/steering.h"
#include "gateway/service/deliver/verdict.h"
#include "gateway/store/messages.h"

static bool may_settle(const struct message *message, int64_t lease_id,
                       const struct attempt *attempt)
{
    if (message->lease_id != 0)
        return message->lease_id == lease_id;
    /* The lease was lost, but nobody has taken the message since. */
    if (attempt->cause == CAUSE_HANDED_ON)
        return message->stage == STAGE_READY && !channel_uses_a_line(message->channel) &&
               text_equal(message->target, attempt->port);
    return attempt->cause == CAUSE_DELIVERED &&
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

static void apply_verdict(struct service *service, struct message *message,
                          const struct attempt *attempt)
{
    struct verdict verdict = verdict_on(service->config, message, attempt);
    if (routing_fails_over(service, message, attempt))
        verdict.action = VERDICT_REPLAN;
    bool by_call = channel_uses_a_line(message->channel);
    message->cause = attempt->cause;
    switch (verdict.action) {
    case VERDICT_END:
        lifecycle_conclude(service, message, attempt->cause);
        return;
    case VERDICT_AWAIT:
        receipt_matching_await(service, message);
        return;
    case VERDICT_RETRY:
        message->tries++;
        step_until(service, message, by_call ? EVENT_MISS : EVENT_DEFER,
                   service->now_ms + verdict.wait_ms);
        break;
    case VERDICT_SPEAK:
        message->text_failure = attempt->cause;
        step_until(service, message, EVENT_DEFER, DUE_AT_ONCE);
        break;
    case VERDICT_REPLAN:
        step_until(service, message, EVENT_DEFER, DUE_AT_ONCE);
        break;
    case VERDICT_RESUME:
        step_until(service, message, EVENT_RESUME, message->due_ms);
        if (!by_call)
            store_announce(service->store, TOPIC_PEERS);
        break;
    }
    store_announce(service->store, TOPIC_DUE);
}

static void settle(struct service *service, const struct settlement *settlement,
                   struct message *message)
{
    const struct attempt *attempt = settlement->attempt;
    if (may_settle(message, settlement->lease_id, attempt)) {
        message->attempts++;
        store_insert_attempt(service->store, message, attempt);
        note_progress(message, settlement->form, attempt);
        short_parts_note(service, message, attempt);
        listener_note(message, attempt);
        receipt_matching_record(service, message, attempt);
        const struct peer peer = peer_of_message(message);
        peer_health_note(service, &peer, attempt);
        apply_verdict(service, message, attempt);
        steering_catch_up(service, message);
    }
    listener_obey(service, message, attempt);
}

void settle_attempts(struct service *service, const struct settlement *settlements, size_t count)
{
    const char **ids = memory_zeroed(count, sizeof *ids);
    for (size_t i = 0; i < count; i++)
        ids[i] = settlements[i].message_id;
    struct messages locked = store_lock_messages(service->store, ids, count);
    for (size_t i = 0; i < count; i++) {
        struct message *message = &locked.items[i];
        /* Outside its lease, a settlement before this one may have changed it. */
        if (message->lease_id != settlements[i].lease_id) {
            message_clear(message);
            if (!store_lock_message(service->store, ids[i], message))
                continue;
        }
        settle(service, &settlements[i], message);
    }
    messages_clear(&locked);
    free(ids);
}
