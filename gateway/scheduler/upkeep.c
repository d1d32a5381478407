#include "gateway/scheduler/upkeep.h"

#include "gateway/admin/retention.h"
#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/service/deliver/steering.h"
#include "gateway/store/batches.h"
#include "gateway/store/idempotency.h"
#include "gateway/store/receipts.h"
#include "gateway/store/stamps.h"
#include "gateway/store/usage.h"
#include "gateway/store/waits.h"

enum { ROWS_AT_A_TIME = 2000, CLOCK_SLACK_MS = 10 * 1000 };

/* The database's clock is held to the steady one, or at the start to its own newest message. */
static void watch_clock(struct service *service, struct upkeep *upkeep)
{
    int64_t steady_ms = clock_steady_ms();
    int64_t expected_ms = upkeep->clock_offset_ms ? steady_ms + upkeep->clock_offset_ms
                                                  : store_newest_message_ms(service->store);
    store_bound_leases(service->store, service->config);
    if (service->now_ms < expected_ms - CLOCK_SLACK_MS) {
        log_warning("the database's clock has stepped back",
                    LOG_INT("seconds", (expected_ms - service->now_ms) / 1000));
        store_bound_retries(service->store, service->config);
    }
    store_catch_up(service->store);
    if (!store_failed(service->store))
        upkeep->clock_offset_ms = service->now_ms - steady_ms;
}

static bool sweep_a_batch(struct service *service)
{
    struct batch batch;
    if (!store_lock_sweeping_batch(service->store, &batch))
        return false;
    steering_sweep_batch(service, &batch);
    return true;
}

bool upkeep_run(struct service *service, struct upkeep *upkeep)
{
    watch_clock(service, upkeep);
    bool more = store_forget_keys(service->store, ROWS_AT_A_TIME) == ROWS_AT_A_TIME;
    more |= store_fold_usage(service->store, ROWS_AT_A_TIME) == ROWS_AT_A_TIME;
    more |= store_forget_awaited(service->store, ROWS_AT_A_TIME) == ROWS_AT_A_TIME;
    more |= store_forget_stamps(service->store, service->config->delivery.validity.ms,
                                ROWS_AT_A_TIME) == ROWS_AT_A_TIME;
    more |= sweep_a_batch(service);
    more |= retention_sweep(service);
    return more;
}
