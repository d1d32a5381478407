/* numbering_check.h - refuses the settings about numbers that cannot work: the dial plan, the
 * centre's own numbers, and the ports' rules. */
#pragma once
#include "gateway/config/config.h"

/* Faults name the key. */
enum smc_err numbering_check(const struct config *config, struct fault *fault);
