#include "northbound/webhook/webhook.h"

#include <stdlib.h>

#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/timer.h"
#include "gateway/process/finding.h"
#include "gateway/process/metrics.h"
#include "gateway/process/process.h"
#include "gateway/runtime/agent.h"
#include "gateway/service/accept/webhook_reply.h"
#include "gateway/service/deliver/outbox.h"
#include "northbound/webhook/post.h"
#include "northbound/webhook/target.h"

enum { ITEMS_A_JOB = 128, DRAIN_MS = 2000 };

struct request {
    struct post post;
    struct notifier *notifier;
    struct outbox_outcome outcome;
    struct submissions replies;
    struct job settle;
    LIST_ENTRY(request) entry;
};

struct notifier {
    struct agent *agent;
    struct outlet *outlet;
    struct transfers *transfers;
    LIST_HEAD(, request) unanswered;
    struct event *drain_timeout;

    /* What `take` reads and writes. */
    struct outbox_lane *busy;
    size_t busy_count, taken;
    struct outbox_item items[ITEMS_A_JOB];
};

static size_t room(struct outlet *outlet)
{
    struct notifier *notifier = outlet->owner;
    size_t busy = 0, most = (size_t)process_config()->webhook.connections;
    notifier->busy =
        memory_resize(notifier->busy, outlet->under_way_count + 1, sizeof *notifier->busy);
    for (struct request *r = LIST_FIRST(&notifier->unanswered); r; r = LIST_NEXT(r, entry))
        notifier->busy[busy++] = r->post.item.lane;
    notifier->busy_count = busy;
    return busy >= most ? 0 : most - busy < ITEMS_A_JOB ? most - busy : ITEMS_A_JOB;
}

static bool take(struct service *service, struct outlet *outlet, size_t limit)
{
    struct notifier *notifier = outlet->owner;
    notifier->taken = outbox_lease(service, notifier->busy, notifier->busy_count,
                                   &outlet->last_tenant_id, notifier->items, limit);
    return notifier->taken == limit;
}

static void discard(struct outlet *outlet)
{
    struct notifier *notifier = outlet->owner;
    while (notifier->taken > 0)
        outbox_item_clear(&notifier->items[--notifier->taken]);
}

static enum smc_err settle(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct request *request = CONTAINER_OF(job, struct request, settle);
    webhook_reply_accept(service, &request->post.item, &request->replies, &request->outcome);
    outbox_record(service, &request->post.item, &request->outcome);
    return SMC_OK;
}

/* If the outcome could not be written, the lease runs out and the event is sent again. */
static void on_settled(struct job *job)
{
    struct request *request = CONTAINER_OF(job, struct request, settle);
    request->notifier->outlet->under_way_count--;
    outbox_item_clear(&request->post.item);
    submissions_clear(&request->replies);
    free(request);
}

static void on_answered(struct transfer *transfer)
{
    static const char *const outcomes[] = {
        [OUTBOX_DELIVERED] = "delivered", [OUTBOX_RETRY] = "retry", [OUTBOX_FAILED] = "failed"
    };
    struct request *request = CONTAINER_OF(transfer, struct request, post.transfer);
    LIST_REMOVE(request, entry);
    request->outcome = post_finish(&request->post, &request->replies);
    metrics_count(METRIC_WEBHOOKS, outcomes[request->outcome.verdict], NULL);
    if (request->outcome.verdict == OUTBOX_FAILED)
        log_info("gave up a webhook delivery", LOG_TEXT("delivery_id", request->post.item.id),
                 LOG_TEXT("cause", request->outcome.error));
    request->settle = (struct job){ .run = settle, .done = on_settled };
    runner_post(agent_runner(request->notifier->agent), &request->settle);
    outlet_wake(request->notifier->outlet);
}

static void start_requests(struct outlet *outlet)
{
    struct notifier *notifier = outlet->owner;
    for (size_t i = 0; i < notifier->taken; i++) {
        struct request *request = MEMORY_NEW(struct request);
        request->notifier = notifier;
        request->post = (struct post){ .transfer.done = on_answered, .item = notifier->items[i] };
        LIST_INSERT_HEAD(&notifier->unanswered, request, entry);
        outlet->under_way_count++;
        post_prepare(&request->post, &process_config()->webhook);
        transfers_start(notifier->transfers, &request->post.transfer);
    }
    notifier->taken = 0;
}

/* The watcher's regular wake is also what finds the retries that have come due. */
static const struct source outbox = {
    .topic = TOPIC_WEBHOOKS, .take = take, .start = start_requests, .discard = discard
};
static const struct transport transport = { .source = &outbox, .room = room };

static void cancel_all(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct notifier *notifier = arg;
    for (struct request *r = LIST_FIRST(&notifier->unanswered); r; r = LIST_NEXT(r, entry))
        transfers_cancel(notifier->transfers, &r->post.transfer);
}

static enum smc_err start(struct north *north, void **part, struct fault *fault)
{
    enum smc_err err = target_check_allow(&process_config()->webhook.allow, fault);
    if (err)
        return err;
    struct notifier *notifier = *part = MEMORY_NEW(struct notifier);
    notifier->agent = agent_new(north->base, north->watcher, &transport);
    notifier->outlet = outlet_open(notifier->agent, "", notifier);
    notifier->transfers = transfers_new(north->base);
    notifier->drain_timeout = memory_checked(evtimer_new(north->base, cancel_all, notifier));
    return SMC_OK;
}

static void drain(void *part, void (*drained)(void *arg), void *arg)
{
    struct notifier *notifier = part;
    timer_start(notifier->drain_timeout, DRAIN_MS);
    agent_drain(notifier->agent, drained, arg);
}

static void release(void *part)
{
    struct notifier *notifier = part;
    transfers_free(notifier->transfers);
    agent_free(notifier->agent);
    event_free(notifier->drain_timeout);
    free(notifier->busy);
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
