#include "northbound/webhook/webhook.h"

#include <stdlib.h>

#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/timer.h"
#include "gateway/process/finding.h"
#include "gateway/process/process.h"
#include "northbound/webhook/post.h"
#include "northbound/webhook/target.h"

enum { ITEMS_A_JOB = 128, DRAIN_MS = 2000 };

struct delivery {
    struct post post;
    struct notifier *notifier;
    struct outbox_outcome outcome;
    struct job settle;
    LIST_ENTRY(delivery) link;
};

struct notifier {
    struct north *north;
    struct runner *runner;
    struct transfers *transfers;
    LIST_HEAD(, delivery) under_way;
    size_t unsettled;

    struct job take;
    bool asking, woken;
    struct outbox_room room;
    json_t *busy;
    struct outbox_item items[ITEMS_A_JOB];
    size_t taken;

    struct event *patience; /* not NULL once we take no more */
    void (*drained)(void *arg);
    void *drained_arg;
};

static void check_drained(struct notifier *notifier)
{
    void (*drained)(void *arg) = notifier->drained;
    if (!drained || notifier->asking || notifier->unsettled || notifier->north->closing)
        return;
    notifier->drained = NULL;
    drained(notifier->drained_arg);
}

static void ask(void *arg)
{
    struct notifier *notifier = arg;
    notifier->woken = notifier->asking;
    if (notifier->asking || notifier->patience || notifier->north->closing)
        return;
    json_array_clear(notifier->busy);
    for (const struct delivery *d = LIST_FIRST(&notifier->under_way); d; d = LIST_NEXT(d, link))
        json_array_append_new(notifier->busy,
                              json_pack("{sisI}", "tenant_id", d->post.item.tenant_id, "lane",
                                        (json_int_t)d->post.item.lane));
    const struct config *config = process_config();
    int64_t room = config->webhook.connections - (int64_t)json_array_size(notifier->busy);
    if (room <= 0)
        return;
    notifier->room =
        (struct outbox_room){ .in_all = room < ITEMS_A_JOB ? (size_t)room : ITEMS_A_JOB,
                              .for_further = room - config->webhook.connections / 2,
                              .per_tenant = config->webhook.per_tenant,
                              .per_lane = config->webhook.per_receiver,
                              .busy = notifier->busy,
                              .lease_ms = config->webhook.timeout.ms + config->delivery.lease.ms };
    notifier->asking = true;
    runner_post(notifier->runner, &notifier->take);
}

static enum smc_err settle(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct delivery *delivery = CONTAINER_OF(job, struct delivery, settle);
    store_settle_outbox(service->store, &delivery->post.item, &delivery->outcome);
    return SMC_OK;
}

/* If the outcome could not be written, the lease runs out and the event is sent again. */
static void on_settled(struct job *job)
{
    struct delivery *delivery = CONTAINER_OF(job, struct delivery, settle);
    struct notifier *notifier = delivery->notifier;
    outbox_item_clear(&delivery->post.item);
    free(delivery);
    notifier->unsettled--;
    check_drained(notifier);
}

static void on_answered(struct transfer *transfer)
{
    struct delivery *delivery = CONTAINER_OF(transfer, struct delivery, post.transfer);
    struct notifier *notifier = delivery->notifier;
    LIST_REMOVE(delivery, link);
    delivery->outcome = post_finish(&delivery->post);
    if (delivery->outcome.verdict == OUTBOX_FAILED)
        log_info("gave up a webhook delivery", LOG_TEXT("delivery_id", delivery->post.item.id),
                 LOG_TEXT("cause", delivery->outcome.error));
    delivery->settle = (struct job){ .run = settle, .done = on_settled };
    runner_post(notifier->runner, &delivery->settle);
    ask(notifier);
}

static void deliver(struct notifier *notifier, struct outbox_item *item)
{
    struct delivery *delivery = MEMORY_NEW(struct delivery);
    delivery->notifier = notifier;
    delivery->post.item = *item;
    *item = (struct outbox_item){ 0 };
    delivery->post.transfer.done = on_answered;
    LIST_INSERT_HEAD(&notifier->under_way, delivery, link);
    notifier->unsettled++;
    post_prepare(&delivery->post, &process_config()->webhook);
    transfers_start(notifier->transfers, &delivery->post.transfer);
}

static void discard_taken(struct notifier *notifier)
{
    while (notifier->taken > 0)
        outbox_item_clear(&notifier->items[--notifier->taken]);
}

static enum smc_err take(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct notifier *notifier = CONTAINER_OF(job, struct notifier, take);
    discard_taken(notifier);
    notifier->taken = store_take_outbox(service->store, &notifier->room, notifier->items);
    return SMC_OK;
}

static void on_taken(struct job *job)
{
    struct notifier *notifier = CONTAINER_OF(job, struct notifier, take);
    bool usable = job->fault.code == SMC_OK && !notifier->north->closing;
    bool more = notifier->taken == notifier->room.in_all || notifier->woken;
    for (size_t i = 0; usable && i < notifier->taken; i++)
        deliver(notifier, &notifier->items[i]);
    discard_taken(notifier);
    notifier->asking = false;
    if (usable && more)
        ask(notifier);
    check_drained(notifier);
}

static enum smc_err start(struct north *north, void **part, struct fault *fault)
{
    enum smc_err err = target_check_allow(&process_config()->webhook.allow, fault);
    if (err)
        return err;
    struct notifier *notifier = *part = MEMORY_NEW(struct notifier);
    notifier->north = north;
    notifier->runner = runner_new_shared(north->base);
    notifier->transfers = transfers_new(north->base);
    notifier->busy = json_array();
    notifier->take = (struct job){ .run = take, .done = on_taken };
    /* Its poll is also what finds the retries that have come due. */
    watcher_add(north->watcher, TOPIC_WEBHOOKS, ask, notifier);
    return SMC_OK;
}

static void cancel_all(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct notifier *notifier = arg;
    for (struct delivery *d = LIST_FIRST(&notifier->under_way); d; d = LIST_NEXT(d, link))
        transfers_cancel(notifier->transfers, &d->post.transfer);
}

static void drain(void *part, void (*drained)(void *arg), void *arg)
{
    struct notifier *notifier = part;
    notifier->drained = drained;
    notifier->drained_arg = arg;
    notifier->patience = memory_checked(evtimer_new(notifier->north->base, cancel_all, notifier));
    timer_start(notifier->patience, DRAIN_MS);
    check_drained(notifier);
}

static void release(void *part)
{
    struct notifier *notifier = part;
    transfers_free(notifier->transfers);
    runner_free(notifier->runner);
    if (notifier->patience)
        event_free(notifier->patience);
    json_decref(notifier->busy);
    free(notifier);
}

void webhook_examine(const struct config *config)
{
    struct fault fault;
    if (target_check_allow(&config->webhook.allow, &fault))
        finding_report(FINDING_PROBLEM, "webhooks", "Correct that entry, or remove it.", "%s",
                       fault.detail);
}

const struct north_part webhook_part = { start, drain, release };
