/* provision.h - gives a new centre its tenant, its lines and its routes to mobiles. It uses the
 * API's own operations, so their rules hold and the audit log has them. What exists is kept. */
#pragma once
#include "gateway/cli/setup/answers.h"

/* Sets "routes", "phones" and "tenant" in `done` as it goes, so that a password which was made
 * before a fault is not lost. */
enum smc_err provision(const struct config *config, const struct answers *answers, json_t *done,
                       struct fault *fault);
