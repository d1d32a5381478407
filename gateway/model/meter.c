#include "gateway/model/meter.h"

#define NS_PER_MS INT64_C(1000000)
#define NS_PER_S INT64_C(1000000000)
/* A transaction's clock stops as it begins, so it can be behind that of the last to commit. */
#define CLOCK_SLACK_NS (10 * NS_PER_S)

enum { FULL_QUEUE_RETRY_MS = 10 * 1000 };

static enum smc_err advise(struct fault *fault, int64_t wait_ms)
{
    fault->retry_after_s = (int)((wait_ms + 999) / 1000);
    return fault->code;
}

static int64_t burst_of(const struct tenant_limits *limits)
{
    return limits->burst ? limits->burst : limits->rate_limit;
}

/* The rate is a token bucket, kept as the moment at which it will be full again. This gives how
 * far off that is. More than a whole burst can only mean that the clock has stepped back. */
static int64_t debt_ns(const struct meter *meter, const struct tenant_limits *limits,
                       int64_t now_ms)
{
    int64_t ahead_ns = meter->paid_until_ns - now_ms * NS_PER_MS;
    int64_t most_ns = burst_of(limits) * (NS_PER_S / limits->rate_limit);
    return ahead_ns < 0 || ahead_ns > most_ns + CLOCK_SLACK_NS ? 0 : ahead_ns;
}

enum smc_err meter_check(const struct meter *meter, const struct tenant_limits *limits, bool paced,
                         int64_t now_ms, struct fault *fault)
{
    if (limits->monthly_quota && meter->used >= limits->monthly_quota) {
        fault_describe(fault, SMC_ERR_FULL, NULL, "the monthly quota of %lld is used up",
                       (long long)limits->monthly_quota);
        return advise(fault, meter->month_ends_ms - now_ms);
    }
    if (limits->queue_cap && meter->waiting >= limits->queue_cap) {
        fault_describe(fault, SMC_ERR_FULL, NULL, "the queue is at its cap of %lld",
                       (long long)limits->queue_cap);
        return advise(fault, FULL_QUEUE_RETRY_MS);
    }
    if (!paced || !limits->rate_limit)
        return SMC_OK;
    int64_t wait_ns =
        debt_ns(meter, limits, now_ms) - (burst_of(limits) - 1) * (NS_PER_S / limits->rate_limit);
    if (wait_ns <= 0)
        return SMC_OK;
    fault_describe(fault, SMC_ERR_THROTTLED, NULL, "over the rate limit of %lld a second",
                   (long long)limits->rate_limit);
    return advise(fault, (wait_ns + NS_PER_MS - 1) / NS_PER_MS);
}

void meter_charge(struct meter *meter, const struct tenant_limits *limits, bool paced,
                  int64_t now_ms)
{
    meter->used++;
    meter->waiting++;
    if (paced && limits->rate_limit)
        meter->paid_until_ns =
            now_ms * NS_PER_MS + debt_ns(meter, limits, now_ms) + NS_PER_S / limits->rate_limit;
}
