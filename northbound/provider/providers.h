/* providers.h - the part of smcgw-north that sends through HTTP providers and polls them. */
#pragma once
#include "northbound/north.h"

extern const struct north_part provider_part;
