#include "gateway/scheduler/upkeep.h"

#include "gateway/store/idempotency.h"

enum { ROWS_AT_A_TIME = 2000 };

bool upkeep_run(struct service *service)
{
    return store_forget_keys(service->store, ROWS_AT_A_TIME) == ROWS_AT_A_TIME;
}
