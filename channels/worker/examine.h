/* examine.h - the worker's part of `smcgw check`: its ports and the speech engine. */
#pragma once
#include "channels/worker/worker.h"

void examine_worker(struct worker *worker);
/* The state of each port, as a JSON array for the heartbeat. */
json_t *examine_ports(void *worker);
