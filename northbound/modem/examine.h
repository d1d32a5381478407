/* examine.h - what `smcgw check` says of the modems. */
#pragma once
#include "gateway/config/config.h"

void modem_examine(const struct config *config);
