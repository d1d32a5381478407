/* prometheus.h - the page of metrics, for the whole installation. */
#pragma once
#include "gateway/base/writer.h"
#include "gateway/service/service.h"

void prometheus_write(struct service *service, struct writer *out);
