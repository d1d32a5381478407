#include "tests/unit/unit.h"

#include "gateway/model/meter.h"

#define NOW_MS INT64_C(1800000000000)

/* `sent` messages are charged at once. After `later_ms`, one more is offered. */
static const struct meter_case {
    const char *name;
    struct tenant_limits limits;
    int sent;
    int64_t later_ms;
    enum smc_err want;
    int want_retry_s;
} cases[] = {
    { "no limits", { 0 }, 1000, 0, SMC_OK, 0 },
    { "within a second's worth", { .rate_limit = 10 }, 9, 0, SMC_OK, 0 },
    { "past it", { .rate_limit = 10 }, 10, 0, SMC_ERR_THROTTLED, 1 },
    { "just before the next is paid for", { .rate_limit = 10 }, 10, 99, SMC_ERR_THROTTLED, 1 },
    { "once it is", { .rate_limit = 10 }, 10, 100, SMC_OK, 0 },
    { "within a burst", { .rate_limit = 1, .burst = 50 }, 49, 0, SMC_OK, 0 },
    { "past the burst", { .rate_limit = 1, .burst = 50 }, 50, 0, SMC_ERR_THROTTLED, 1 },
    { "a transaction that began earlier", { .rate_limit = 10 }, 10, -2000, SMC_ERR_THROTTLED, 3 },
    { "the clock steps back an hour", { .rate_limit = 10 }, 1, -3600000, SMC_OK, 0 },
    { "the last of the quota", { .monthly_quota = 3 }, 2, 0, SMC_OK, 0 },
    { "quota used up", { .monthly_quota = 3 }, 3, 0, SMC_ERR_FULL, 86400 },
    { "the last place in the queue", { .queue_cap = 3 }, 2, 0, SMC_OK, 0 },
    { "queue full", { .queue_cap = 3 }, 3, 0, SMC_ERR_FULL, 10 },
};

static void test_meter(void **state)
{
    const struct meter_case *c = *state;
    struct meter meter = { .month_ends_ms = NOW_MS + 86400000 };
    struct fault fault = { 0 };
    for (int i = 0; i < c->sent; i++)
        meter_charge(&meter, &c->limits, true, NOW_MS);
    assert_int_equal(meter_check(&meter, &c->limits, true, NOW_MS + c->later_ms, &fault), c->want);
    assert_int_equal(fault.retry_after_s, c->want_retry_s);
    /* What is not paced meets only the quota and the cap. */
    assert_int_equal(meter_check(&meter, &c->limits, false, NOW_MS, &fault),
                     c->want == SMC_ERR_FULL ? SMC_ERR_FULL : SMC_OK);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, cases, test_meter);
    return failures;
}
