/* meters.h - how far a tenant has gone towards its limits. */
#pragma once
#include "gateway/store/store.h"

struct meter {
    int tenant_id;
    int64_t paid_until_ns; /* when its messages would have ended, had they come at its rate */
    int64_t used;          /* this UTC month */
    int64_t month_ends_ms;
    int64_t waiting;    /* never too low: messages are added to it, but not taken off as they end */
    int64_t counted_ms; /* when `waiting` was last exact */
};

/* Reads it, or starts it from the tenant's usage. Nobody else gets any meter until the
 * transaction ends: with a lock each, two shared commits could take them in opposite orders. */
struct meter store_lock_meter(struct store *store, int tenant_id);
void store_save_meter(struct store *store, const struct meter *meter);
/* For a change of limits, since a tenant without any is not metered. */
void store_reset_meter(struct store *store, int tenant_id);
/* Its messages that are queued or scheduled. */
int64_t store_count_waiting(struct store *store, int tenant_id);
/* What counts against its quota this month, without a lock. */
int64_t store_quota_used(struct store *store, int tenant_id);
