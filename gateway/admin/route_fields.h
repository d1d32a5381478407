/* route_fields.h - reads where a route leads: `via`, or else the fields that name an inbox, a first
 * way and a second. */
#pragma once
#include "gateway/admin/operation.h"

/* Changes what the fields name. route->ways has room for ROUTE_WAYS_MAX, and a new route has no
 * way yet. Mistakes show in fields_close. */
void route_fields_read(struct operation *op, struct route *route);
