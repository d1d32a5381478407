/* mobile_ranges.h - the few route patterns that take a country's mobiles. */
#pragma once
#include "gateway/numbering/pattern.h"

enum { MOBILE_RANGES_MAX = 40 };

struct mobile_ranges {
    char patterns[MOBILE_RANGES_MAX][PATTERN_SIZE];
    size_t count;
};

/* Judged by the first three digits of the national number. Where those do not tell mobiles apart,
 * or would need too many patterns, the one pattern is the whole country's. */
struct mobile_ranges mobile_ranges_of(const struct config_dialplan *plan);
