/* service.h - what the rules work with: a store, the settings and the directory.
 * The functions of this folder that take a service run inside one of its transactions. */
#pragma once
#include "gateway/model/opt_out.h"
#include "gateway/model/peer_status.h"
#include "gateway/service/ledger.h"
#include "gateway/service/tally.h"
#include "gateway/store/directory.h"

struct service {
    struct store *store;
    const struct config *config;
    struct directory directory;
    struct peer_statuses peers; /* see deliver/peer_health.h */
    struct tally tally;
    struct ledger ledger;
    struct opt_out_cache opt_outs; /* see deliver/opt_out.c */
    int64_t now_ms;                /* the database's, as the transaction began */
};

/* It may be run again after a deadlock, so it starts from its inputs and frees any results
 * of an earlier run. */
typedef enum smc_err service_work_fn(struct service *service, void *arg, struct fault *fault);

struct service *service_new(void);
void service_free(struct service *service);

/* Runs the work in a transaction, which commits if it returns SMC_OK. A failure of the
 * database overrides whatever the work concluded. Whatever keeps the transaction from beginning,
 * a wrong schema included, is SMC_ERR_UNAVAILABLE: the work is not to blame. */
enum smc_err service_transact(struct service *service, const struct config *config,
                              service_work_fn *work, void *arg, struct fault *fault);
