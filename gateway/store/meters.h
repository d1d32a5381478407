/* meters.h - reading and writing tenants' meters. */
#pragma once
#include "gateway/model/meter.h"
#include "gateway/store/store.h"

/* Reads it, or starts it from the tenant's usage. Nobody else gets any meter until the
 * transaction ends: with a lock each, two shared commits could take them in opposite orders. */
struct meter store_lock_meter(struct store *store, int tenant_id);
void store_save_meter(struct store *store, const struct meter *meter);
/* Call it when the limits change: while a tenant has none, its meter is not kept up to date. */
void store_reset_meter(struct store *store, int tenant_id);
/* Its messages that are queued or scheduled. */
int64_t store_count_waiting(struct store *store, int tenant_id);
/* What counts against its quota this month, without a lock. */
int64_t store_quota_used(struct store *store, int tenant_id);
/* That lock alone. It also guards balances, since two locks could be taken in either order. */
void store_lock_meters(struct store *store);
