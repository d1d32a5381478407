/* lease_keeper.h - renews an agent's leases, and records their outcomes. While the database is
 * away, it holds the outcomes in memory. All of it runs on the event loop. */
#pragma once
#include "gateway/runtime/runner.h"
#include "gateway/service/deliver/lease.h"
#include "gateway/store/attempts.h"

struct lease_keeper;
struct kept_lease;

/* The runner is a shared one. Free it first, after lease_keeper_stop. `caught_up` is called
 * whenever it stops being behind. */
struct lease_keeper *lease_keeper_new(struct event_base *base, struct runner *runner,
                                      void (*caught_up)(void *arg), void *arg);
void lease_keeper_stop(struct lease_keeper *keeper);
void lease_keeper_free(struct lease_keeper *keeper);
/* Nothing is leased and nothing is left to write. */
bool lease_keeper_is_idle(const struct lease_keeper *keeper);
/* Some outcome has yet to be given to the runner. Otherwise, a job posted now commits after all. */
bool lease_keeper_is_behind(const struct lease_keeper *keeper);

/* taken_ms is the steady clock from before the job was posted. `lost` is called at most once,
 * when the lease could not be renewed in time: stop delivering, settle and release. */
struct kept_lease *lease_keeper_keep(struct lease_keeper *keeper, int64_t lease_id,
                                     int64_t taken_ms, void (*lost)(void *arg), void *arg);
/* At most once for each message. The attempt is copied, and its trace is taken. */
void lease_keeper_settle(struct kept_lease *lease, const struct leased_message *leased,
                         const struct attempt *attempt);
/* True if some of its settlements are not yet committed. `written` is then called once they are,
 * with the argument of `lost`, unless the lease has been released. */
bool lease_keeper_await(struct kept_lease *lease, void (*written)(void *arg));
/* The last use of the lease. */
void lease_keeper_release(struct kept_lease *lease, enum lease_end how);
