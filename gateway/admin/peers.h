/* peers.h - how every way out is doing, for the API and for Prometheus. */
#pragma once
#include "gateway/admin/operation.h"

operation_fn peers_list;
void peers_write_metrics(struct service *service, struct writer *out);
