/* round.h - one transaction of the scheduler's: frees the leases that ran out, and dispatches
 * what is due. */
#pragma once
#include "gateway/service/service.h"

struct round {
    /* The message whose dispatch the database refused. The next round sets it aside for a
     * while, so that a bad row cannot stop all the others. */
    char culprit_id[UUID_SIZE];
    int last_tenant_id;
    bool wary;         /* after a refusal, each message's writes are awaited, to find that one */
    int64_t wait_ms;   /* until there is more to do; -1 when nothing is pending */
    int64_t outage_ms; /* the steady clock when the database was last found away, or 0 */
};

void round_run(struct service *service, struct round *round);
