/* meter.h - how far a tenant has gone towards its limits, and whether one more message fits. */
#pragma once
#include "gateway/model/tenant.h"

struct meter {
    int tenant_id;
    int64_t paid_until_ns; /* when its messages would have ended, had they come at its rate */
    int64_t used;          /* this UTC month */
    int64_t month_ends_ms;
    int64_t waiting;    /* never too low: messages are added to it, but not taken off as they end */
    int64_t counted_ms; /* when `waiting` was last exact */
};

/* A message that is `paced` is held to the rate, and uses it up. SMC_ERR_THROTTLED and SMC_ERR_FULL
 * say when to try again. */
enum smc_err meter_check(const struct meter *meter, const struct tenant_limits *limits, bool paced,
                         int64_t now_ms, struct fault *fault);
void meter_charge(struct meter *meter, const struct tenant_limits *limits, bool paced,
                  int64_t now_ms);
