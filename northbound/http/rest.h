/* rest.h - the HTTP port. It serves the console's pages, and the routes of groups.def. */
#pragma once
#include "northbound/north.h"

extern const struct north_part rest_part;
