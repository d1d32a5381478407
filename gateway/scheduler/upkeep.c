#include "gateway/scheduler/upkeep.h"

#include "gateway/admin/retention.h"
#include "gateway/store/idempotency.h"
#include "gateway/store/receipts.h"
#include "gateway/store/stamps.h"
#include "gateway/store/usage.h"

enum { ROWS_AT_A_TIME = 2000 };

bool upkeep_run(struct service *service)
{
    bool more = store_forget_keys(service->store, ROWS_AT_A_TIME) == ROWS_AT_A_TIME;
    more |= store_fold_usage(service->store, ROWS_AT_A_TIME) == ROWS_AT_A_TIME;
    more |= store_forget_awaited(service->store, ROWS_AT_A_TIME) == ROWS_AT_A_TIME;
    more |= store_forget_stamps(service->store, service->config->delivery.validity.ms,
                                ROWS_AT_A_TIME) == ROWS_AT_A_TIME;
    more |= retention_sweep(service);
    return more;
}
