/* outbound.h - a call that the centre makes to deliver what waits for one line. */
#pragma once
#include "channels/worker/worker.h"

/* Takes the lease, leaving it empty, and in the end releases its lease. */
void outbound_start(struct worker *worker, const char *group, struct lease *lease,
                    int64_t taken_ms);
