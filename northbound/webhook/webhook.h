/* webhook.h - the part of smcgw-north that empties the outbox. */
#pragma once
#include "gateway/config/config.h"
#include "northbound/north.h"

extern const struct north_part webhook_part;

/* For `smcgw check`: reports a setting that would keep the part from starting. */
void webhook_examine(const struct config *config);
