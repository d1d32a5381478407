/* webhook.h - the part of smcgw-north that empties the outbox. */
#pragma once
#include "northbound/north.h"

extern const struct north_part webhook_part;
