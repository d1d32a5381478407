/* lease_keeper.h - keeps a process's leases alive, and sees their outcomes into the database
 * however long it is away. All of it runs on the event loop.
 *
 * A job takes consignments (consignment.h); once it has committed, each goes to courier_keep.
 * One that is not kept, because the commit's answer was lost, simply runs out. */
#pragma once
#include "gateway/runtime/runner.h"
#include "gateway/service/deliver/lease.h"
#include "gateway/store/attempts.h"

struct courier;
struct lease;

/* The runner is a shared one. Free it first, after courier_stop. */
struct courier *courier_new(struct event_base *base, struct runner *runner);
void courier_stop(struct courier *courier);
void courier_free(struct courier *courier);
/* Nothing is leased and nothing is left to write. */
bool courier_is_idle(const struct courier *courier);
/* So much is left to write that no more work should be taken yet. */
bool courier_is_behind(const struct courier *courier);

/* taken_ms is the steady clock from before the job was posted. `lost` is called at most once,
 * when the lease could not be renewed in time: stop delivering, settle and release. */
struct lease *courier_keep(struct courier *courier, int64_t lease_id, int64_t taken_ms,
                           void (*lost)(void *arg), void *arg);
/* At most once a parcel. The attempt is copied, and its trace is taken. */
void courier_settle(struct lease *lease, const struct parcel *parcel,
                    const struct attempt *attempt);
/* The last use of the lease. */
void courier_release(struct lease *lease, enum lease_end how);
