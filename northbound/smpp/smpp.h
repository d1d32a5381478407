/* smpp.h - the SMPP part of smcgw-north. */
#pragma once
#include "northbound/north.h"

extern const struct north_part smpp_part;
