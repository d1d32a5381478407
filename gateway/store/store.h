/* store.h - one connection to PostgreSQL, used by one thread, a transaction at a time.
 *
 * Failure is sticky: after one statement fails, the later ones do nothing and find nothing, and
 * store_commit says why. Callers therefore check once, at the commit. No statement waits longer
 * than database.timeout, and a broken connection is made again at the next store_begin. */
#pragma once
#include "gateway/config/config.h"
#include "gateway/store/failure.h"
#include "gateway/store/rows.h"

/* What a commit can announce to the other processes. */
enum topic {
    TOPIC_DUE,       /* the scheduler may have work */
    TOPIC_CALLS,     /* a line may be called */
    TOPIC_PEERS,     /* messages are ready for an SMPP peer or the mail relay */
    TOPIC_DIRECTORY, /* tenants, keys, routes, SMPP peers or webhooks changed */
    TOPIC_WEBHOOKS,  /* the outbox has something that is due */
    TOPIC_COUNT,
};

struct store *store_new(void);
void store_free(struct store *store);

/* A schema that is older or newer than this program's fails it with SMC_ERR_UNSUPPORTED. */
void store_begin(struct store *store, const struct config *config);
/* SMC_ERR_UNAVAILABLE can also mean that the commit happened and its answer was lost.
 * SMC_ERR_CONFLICT is a deadlock: run the transaction again. */
enum smc_err store_commit(struct store *store, struct fault *fault);
/* Returns what had failed, if anything. */
enum smc_err store_rollback(struct store *store, struct fault *fault);
/* Writes may be sent late. After this, store_failed speaks for all of them. */
void store_catch_up(struct store *store);
/* The database's clock at store_begin: the one clock that all nodes agree on. */
int64_t store_now_ms(const struct store *store);
void store_announce(struct store *store, enum topic topic);
/* For the rest of this transaction, whose statements are known to be slow. */
void store_allow_ms(struct store *store, int64_t timeout_ms);
/* Waits for a lock on any name, and holds it to the end of the transaction. */
void store_lock(struct store *store, const char *name);
/* The same, but those who call this one do not wait for each other. */
void store_lock_shared(struct store *store, const char *name);

/* Outside a transaction: waits for announcements on the topics (1 << topic each) and returns
 * those that came, or all of them when some may have been missed. Returns 0 after wait_ms, or
 * once wake_fd is readable. */
unsigned store_listen(struct store *store, const struct config *config, unsigned topics,
                      int wake_fd, int wait_ms);

/* Applies the migrations that are missing, once however many nodes try together. */
enum smc_err store_migrate(struct store *store, const struct config *config, int *applied,
                           struct fault *fault);
