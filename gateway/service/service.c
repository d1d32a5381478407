#include "gateway/service/service.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/store/opt_outs.h"

enum { DEADLOCK_RUNS_MAX = 4 };

struct service *service_new(void)
{
    struct service *service = MEMORY_NEW(struct service);
    service->store = service->tally.store = service->ledger.store = store_new();
    return service;
}

void service_free(struct service *service)
{
    directory_clear(&service->directory);
    store_free(service->store);
    free(service);
}

enum smc_err service_transact(struct service *service, const struct config *config,
                              service_work_fn *work, void *arg, struct fault *fault)
{
    struct store *store = service->store;
    service->config = config;
    for (int run = 0; run < DEADLOCK_RUNS_MAX; run++) {
        fault->code = SMC_OK;
        store_begin(store, config);
        store_refresh_directory(store, &service->directory);
        service->now_ms = store_now_ms(store);
        if (store_failed(store)) {
            store_rollback(store, fault);
            return fault->code = SMC_ERR_UNAVAILABLE;
        }
        enum smc_err verdict = work(service, arg, fault);
        if (verdict == SMC_OK) {
            tally_write(&service->tally);
            ledger_write(&service->ledger);
            if (service->opt_outs.begun_by)
                store_note_opt_outs(store, service->opt_outs.begun_by);
        }
        ledger_clear(&service->ledger);
        json_decref(service->opt_outs.numbers);
        json_decref(service->opt_outs.begun_by);
        service->opt_outs = (struct opt_out_cache){ 0 };
        tally_clear(&service->tally);
        free(service->peers.items);
        service->peers = (struct peer_statuses){ 0 };
        enum smc_err stored = verdict ? store_rollback(store, fault) : store_commit(store, fault);
        if (stored != SMC_ERR_CONFLICT)
            return fault->code = stored ? stored : verdict;
    }
    return fault->code = SMC_ERR_UNAVAILABLE;
}
