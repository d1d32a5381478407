/* early_ack.c - linked into a copy of smcgw-north with --wrap, so that it reports success at
 * once and commits a little later. The campaign must catch it. */
#include <pthread.h>
#include <unistd.h>

#include "gateway/store/connection.h"
#include "gateway/store/store.h"

enum { COMMIT_DELAY_US = 100000 };

enum smc_err real_commit(struct store *store, struct fault *fault) __asm__("__real_store_commit");
enum smc_err late_commit(struct store *store, struct fault *fault) __asm__("__wrap_store_commit");
void real_begin(struct store *store, const struct config *config) __asm__("__real_store_begin");
void late_begin(struct store *store, const struct config *config) __asm__("__wrap_store_begin");
void real_free(struct store *store) __asm__("__real_store_free");
void late_free(struct store *store) __asm__("__wrap_store_free");

static _Thread_local pthread_t committer;
static _Thread_local bool committing;

static void *commit_later(void *store)
{
    usleep(COMMIT_DELAY_US);
    real_commit(store, NULL);
    return NULL;
}

static void await_commit(void)
{
    if (committing)
        pthread_join(committer, NULL);
    committing = false;
}

enum smc_err late_commit(struct store *store, struct fault *fault)
{
    bool stores_messages = !store_failed(store) && store->announcements & 1u << TOPIC_DUE;
    committing = stores_messages && pthread_create(&committer, NULL, commit_later, store) == 0;
    return committing ? SMC_OK : real_commit(store, fault);
}

void late_begin(struct store *store, const struct config *config)
{
    await_commit();
    real_begin(store, config);
}

void late_free(struct store *store)
{
    await_commit();
    real_free(store);
}
