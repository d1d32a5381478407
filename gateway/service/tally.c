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

bool tally_meters(const struct tenant *tenant)
{
    return tenant->limits.rate_limit || tenant->limits.monthly_quota || tenant->limits.queue_cap;
}

static struct open_meter *open_meter(struct service *service, int tenant_id)
{
    struct tally *tally = &service->tally;
    for (size_t i = 0; i < tally->meter_count; i++)
        if (tally->meters[i].meter.tenant_id == tenant_id)
            return &tally->meters[i];
    tally->meters = memory_resize(tally->meters, tally->meter_count + 1, sizeof *tally->meters);
    struct open_meter *open = &tally->meters[tally->meter_count++];
    *open = (struct open_meter){ .meter = store_lock_meter(service->store, tenant_id) };
    return open;
}

static enum smc_err advise(struct fault *fault, int64_t wait_ms)
{
    fault->retry_after_s = (int)((wait_ms + 999) / 1000);
    return fault->code;
}

/* A token bucket, kept as the one moment at which it will be full again. */
enum smc_err tally_check_rate(struct service *service, const struct tenant *tenant,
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

enum smc_err tally_check_room(struct service *service, const struct tenant *tenant,
                              struct fault *fault)
{
    const struct tenant_limits *limits = &tenant->limits;
    if (!tally_meters(tenant))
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

void tally_charge(struct service *service, const struct tenant *tenant, bool paced)
{
    if (!tally_meters(tenant))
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

bool tally_counts(const struct message *message)
{
    return message->kind == KIND_TEXT || message->kind == KIND_NOTICE;
}

static bool belongs_in(const struct usage *usage, const struct message *message)
{
    return usage->tenant_id == message->tenant_id && usage->direction == message->direction &&
           usage->channel == message->channel && usage->outcome == message->status;
}

void tally_note_end(struct tally *tally, const struct message *message)
{
    if (!tally_counts(message))
        return;
    size_t at = 0;
    while (at < tally->usage_count && !belongs_in(&tally->usage[at], message))
        at++;
    if (at == tally->usage_count) {
        tally->usage = memory_resize(tally->usage, ++tally->usage_count, sizeof *tally->usage);
        tally->usage[at] = (struct usage){ .tenant_id = message->tenant_id,
                                           .direction = message->direction,
                                           .channel = message->channel,
                                           .outcome = message->status };
    }
    tally->usage[at].messages++;
    tally->usage[at].parts += (int64_t)message->body.count;
}

void tally_write(struct tally *tally, struct store *store)
{
    for (size_t i = 0; i < tally->meter_count; i++)
        if (tally->meters[i].changed)
            store_save_meter(store, &tally->meters[i].meter);
    for (size_t i = 0; i < tally->usage_count; i++)
        store_add_usage(store, &tally->usage[i]);
}

void tally_clear(struct tally *tally)
{
    free(tally->meters);
    free(tally->usage);
    *tally = (struct tally){ 0 };
}
