#include "gateway/service/tally.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/service/service.h"

#define NS_PER_MS INT64_C(1000000)
#define NS_PER_S INT64_C(1000000000)

enum {
    RECOUNTED_ROWS_PER_MS = 100, /* a full queue of 100,000 is counted again once a second */
    FULL_QUEUE_RETRY_S = 10,
};

bool ledger_meters(const struct tenant *tenant)
{
    return tenant->limits.rate_limit || tenant->limits.monthly_quota || tenant->limits.queue_cap;
}

static struct open_meter *open_meter(struct service *service, int tenant_id)
{
    struct ledger *ledger = &service->ledger;
    for (size_t i = 0; i < ledger->meter_count; i++)
        if (ledger->meters[i].meter.tenant_id == tenant_id)
            return &ledger->meters[i];
    ledger->meters = memory_resize(ledger->meters, ledger->meter_count + 1, sizeof *ledger->meters);
    struct open_meter *open = &ledger->meters[ledger->meter_count++];
    *open = (struct open_meter){ .meter = store_lock_meter(service->store, tenant_id) };
    return open;
}

static enum smc_err advise(struct fault *fault, int64_t wait_ms)
{
    fault->retry_after_s = (int)((wait_ms + 999) / 1000);
    return fault->code;
}

/* A token bucket, kept as the one moment at which it will be full again. */
enum smc_err ledger_check_rate(struct service *service, const struct tenant *tenant,
                               struct fault *fault)
{
    const struct tenant_limits *limits = &tenant->limits;
    if (!limits->rate_limit)
        return SMC_OK;
    int64_t burst = limits->burst ? limits->burst : limits->rate_limit;
    int64_t ahead_ns =
        open_meter(service, tenant->id)->meter.paid_until_ns - service->now_ms * NS_PER_MS;
    int64_t wait_ns = ahead_ns - (burst - 1) * (NS_PER_S / limits->rate_limit);
    if (wait_ns <= 0)
        return SMC_OK;
    fault_describe(fault, SMC_ERR_THROTTLED, NULL, "over the rate limit of %lld a second",
                   (long long)limits->rate_limit);
    return advise(fault, wait_ns / NS_PER_MS + 1);
}

static bool queue_is_full(struct service *service, struct open_meter *open, int64_t cap)
{
    struct meter *meter = &open->meter;
    if (meter->waiting >= cap && !open->recounted &&
        llabs(service->now_ms - meter->counted_ms) >= cap / RECOUNTED_ROWS_PER_MS) {
        meter->waiting = store_count_waiting(service->store, meter->tenant_id);
        meter->counted_ms = service->now_ms;
        open->changed = open->recounted = true;
    }
    return meter->waiting >= cap;
}

enum smc_err ledger_check_room(struct service *service, const struct tenant *tenant,
                               struct fault *fault)
{
    const struct tenant_limits *limits = &tenant->limits;
    if (!ledger_meters(tenant))
        return SMC_OK;
    struct open_meter *open = open_meter(service, tenant->id);
    if (limits->monthly_quota && open->meter.used >= limits->monthly_quota) {
        fault_describe(fault, SMC_ERR_FULL, NULL, "the monthly quota of %lld is used up",
                       (long long)limits->monthly_quota);
        return advise(fault, open->meter.month_ends_ms - service->now_ms);
    }
    if (limits->queue_cap && queue_is_full(service, open, limits->queue_cap)) {
        fault_describe(fault, SMC_ERR_FULL, NULL, "the queue is at its cap of %lld",
                       (long long)limits->queue_cap);
        return advise(fault, FULL_QUEUE_RETRY_S * INT64_C(1000));
    }
    return SMC_OK;
}

void ledger_charge(struct service *service, const struct tenant *tenant, bool paced)
{
    if (!ledger_meters(tenant))
        return;
    struct open_meter *open = open_meter(service, tenant->id);
    struct meter *meter = &open->meter;
    open->changed = true;
    meter->used++;
    meter->waiting++;
    if (!paced || !tenant->limits.rate_limit)
        return;
    if (meter->paid_until_ns < service->now_ms * NS_PER_MS)
        meter->paid_until_ns = service->now_ms * NS_PER_MS;
    meter->paid_until_ns += NS_PER_S / tenant->limits.rate_limit;
}

bool ledger_counts(const struct message *message)
{
    return message->kind == KIND_TEXT || message->kind == KIND_NOTICE;
}

static bool belongs_in(const struct usage *usage, const struct message *message)
{
    return usage->tenant_id == message->tenant_id && usage->direction == message->direction &&
           usage->channel == message->channel && usage->outcome == message->status;
}

void ledger_note_end(struct ledger *ledger, const struct message *message)
{
    if (!ledger_counts(message))
        return;
    size_t at = 0;
    while (at < ledger->usage_count && !belongs_in(&ledger->usage[at], message))
        at++;
    if (at == ledger->usage_count) {
        ledger->usage = memory_resize(ledger->usage, ++ledger->usage_count, sizeof *ledger->usage);
        ledger->usage[at] = (struct usage){ .tenant_id = message->tenant_id,
                                            .direction = message->direction,
                                            .channel = message->channel,
                                            .outcome = message->status };
    }
    ledger->usage[at].messages++;
    ledger->usage[at].parts += (int64_t)message->body.count;
}

void ledger_write(struct ledger *ledger, struct store *store)
{
    for (size_t i = 0; i < ledger->meter_count; i++)
        if (ledger->meters[i].changed)
            store_save_meter(store, &ledger->meters[i].meter);
    for (size_t i = 0; i < ledger->usage_count; i++)
        store_add_usage(store, &ledger->usage[i]);
}

void ledger_clear(struct ledger *ledger)
{
    free(ledger->meters);
    free(ledger->usage);
    *ledger = (struct ledger){ 0 };
}
