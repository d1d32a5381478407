/* postgres.h - the private PostgreSQL server. */
#pragma once
#include "gateway/cli/cluster.h"
#include "gateway/cli/supervisor.h"

/* Makes the cluster if need be, and has the supervisor run its server. The caller holds the
 * lock on DIR, and keeps cluster for as long as the supervisor. */
enum smc_err postgres_supervise(struct cluster *cluster, struct supervisor *supervisor,
                                struct fault *fault);
