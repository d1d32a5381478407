/* outbound.h - a call that the centre makes to deliver what waits for one line. */
#pragma once
#include "channels/worker/worker.h"

/* Takes over the lease, leaving *lease empty, and releases it when the call ends. taken_ms is when
 * the lease was asked for, on the steady clock. */
void outbound_start(struct worker *worker, const char *group, struct lease *lease,
                    int64_t taken_ms);
