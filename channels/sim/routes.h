/* routes.h - the exchange over HTTP, as docs/reference/demo.md describes it. */
#pragma once
#include "channels/sim/exchange.h"
#include "gateway/http/httpd.h"

void sim_routes_add(struct httpd *server, struct exchange *exchange);
