/* routes.h - the exchange over HTTP, as docs/demo.md describes it. */
#pragma once
#include "channels/sim/exchange.h"
#include "gateway/base/httpd.h"

void sim_routes_add(struct httpd *server, struct exchange *exchange);
