#include "gateway/numbering/mobile_ranges.h"

#include "gateway/base/text.h"
#include "gateway/numbering/country.h"

enum { DIGITS = 3, PREFIXES = 1000 };

static bool are_all(const bool *is_mobile, int count)
{
    for (int i = 0; i < count; i++)
        if (!is_mobile[i])
            return false;
    return true;
}

struct mobile_ranges mobile_ranges_of(const struct config_dialplan *plan)
{
    const struct country home = country_of_plan(plan);
    struct mobile_ranges ranges = { 0 };
    bool is_mobile[PREFIXES];
    char prefix[DIGITS + 1];

    for (int value = 0; value < PREFIXES; value++) {
        TEXT_FORMAT(prefix, "%03d", value);
        is_mobile[value] = country_range(&home, prefix).kind == NUMBER_MOBILE;
    }
    size_t wanted = 0;
    for (int value = 0, span; value < PREFIXES; value += span) {
        int digits = 1;
        for (span = PREFIXES / 10; span > 1 && (value % span || !are_all(is_mobile + value, span));
             span /= 10)
            digits++;
        if (is_mobile[value] && wanted++ < MOBILE_RANGES_MAX)
            TEXT_FORMAT(ranges.patterns[wanted - 1], "+%s%0*d*", home.code, digits, value / span);
    }
    if (wanted == 0 || wanted > MOBILE_RANGES_MAX) {
        TEXT_FORMAT(ranges.patterns[0], "+%s*", home.code);
        wanted = 1;
    }
    ranges.count = wanted;
    return ranges;
}
