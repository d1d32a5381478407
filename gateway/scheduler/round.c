#include "gateway/scheduler/round.h"

#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/text.h"
#include "gateway/service/deliver/lease.h"
#include "gateway/service/deliver/receipt_matching.h"
#include "gateway/service/dispatch/dispatch.h"
#include "gateway/store/leases.h"
#include "gateway/store/messages.h"
#include "gateway/store/queues.h"

enum {
    MESSAGES_A_ROUND = 256,
    BUSY_ROUND = MESSAGES_A_ROUND / 4,
    LEASES_A_ROUND = 256,
    SET_ASIDE_MS = 60 * 1000,
    LOCKED_ROW_WAIT_MS = 10,
    RECEIPT_WAIT_MS = 200,
};

/* Nobody can renew a lease while the database is away. Their holders get time to write what they
 * delivered meanwhile, or all of it would be sent again. */
static size_t free_expired_leases(struct service *service, const struct round *round)
{
    int64_t grace_ms = service->config->delivery.lease.ms / 2;
    if (round->outage_ms && clock_steady_ms() < round->outage_ms + grace_ms)
        return 0;
    struct expired_lease leases[LEASES_A_ROUND];
    struct lease_ending endings[LEASES_A_ROUND];
    size_t count = store_expired_leases(service->store, leases, LEASES_A_ROUND);
    for (size_t i = 0; i < count; i++) {
        if (*leases[i].holder) {
            log_warning("taking back a lease", LOG_TEXT("holder", leases[i].holder));
            store_forget_parts_sent(service->store, leases[i].id);
        }
        endings[i] = (struct lease_ending){ leases[i].id, LEASE_RESTED };
    }
    lease_return(service, endings, count);
    return count;
}

/* In a round of its own, which a second such message cannot undo. */
static void set_aside(struct service *service, const char *id)
{
    struct message message;
    log_error("a message cannot be dispatched", LOG_TEXT("message_id", id));
    if (!store_lock_message(service->store, id, &message))
        return;
    if (message.due_ms && message.due_ms <= service->now_ms) {
        message.due_ms = service->now_ms + SET_ASIDE_MS;
        store_save_message(service->store, &message);
    }
    message_clear(&message);
}

static size_t dispatch_due(struct service *service, struct round *round)
{
    struct messages due = store_take_due(service->store, &round->last_tenant_id, MESSAGES_A_ROUND);
    size_t count = due.count;
    struct subscriber *lines = dispatch_find_lines(service, &due);
    for (size_t i = 0; i < count && !store_failed(service->store); i++) {
        struct message *message = &due.items[i];
        dispatch_message(service, message, &lines[i]);
        if (!round->wary)
            continue;
        store_catch_up(service->store);
        if (store_refused(service->store))
            TEXT_COPY(round->culprit_id, message->id);
    }
    free(lines);
    messages_clear(&due);
    return count;
}

void round_run(struct service *service, struct round *round)
{
    if (*round->culprit_id) {
        set_aside(service, round->culprit_id);
        round->culprit_id[0] = '\0';
        round->wait_ms = 0;
        return;
    }
    /* Schedulers take turns, or one could queue a later message before another's earlier one. */
    store_lock(service->store, "schedule");
    size_t handled = free_expired_leases(service, round) + dispatch_due(service, round);
    bool receipts_wait = receipt_matching_sweep(service);
    /* Looking for the next due time visits every tenant, which a busy scheduler can do without. */
    int64_t next_ms = handled >= BUSY_ROUND ? DUE_AT_ONCE : store_next_due_ms(service->store);
    if (receipts_wait && (next_ms == 0 || next_ms > service->now_ms + RECEIPT_WAIT_MS))
        next_ms = service->now_ms + RECEIPT_WAIT_MS;
    if (store_refused(service->store) || !store_failed(service->store))
        round->wary = store_refused(service->store);
    if (next_ms == 0)
        round->wait_ms = -1;
    else if (next_ms > service->now_ms)
        round->wait_ms = next_ms - service->now_ms + 1;
    else
        round->wait_ms = handled ? 0 : LOCKED_ROW_WAIT_MS;
}
