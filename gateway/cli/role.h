/* role.h - the programs that `smcgw up` can run, as process.roles names them. */
#pragma once
#include "gateway/config/config.h"

enum role { ROLE_SCHEDULER, ROLE_CHANNEL, ROLE_NORTH, ROLE_SIM, ROLE_COUNT };

const char *role_name(enum role role);
/* Sets chosen[] for each role that is named. Fails for an unknown one or a missing program. */
enum smc_err role_choose(const struct config *config, bool chosen[ROLE_COUNT], struct fault *fault);
