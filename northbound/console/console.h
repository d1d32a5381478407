/* console.h - the web console's pages. routes.c has what they need beyond applications' routes. */
#pragma once
#include "gateway/base/asset.h"

extern const struct asset northbound_console_assets[];
