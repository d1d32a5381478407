/* packets.h - what a call's lost packets mean for an attempt's record and for the metrics. */
#pragma once
#include "channels/drivers/driver.h"
#include "gateway/model/attempt.h"

/* Adds the figures to the attempt's trace. When loss explains a failure, says so in its detail. */
void packets_record(const struct call_quality *quality, struct attempt *attempt);
void packets_measure(const struct call_quality *quality, const char *port);
