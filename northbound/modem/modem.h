/* modem.h - the [modem] sections, as outlets of the delivery agent. */
#pragma once
#include "northbound/north.h"

extern const struct north_part modem_part;
