#include "gateway/numbering/pattern.h"

#include <string.h>

#include "gateway/base/text.h"

enum { RANGE_DIGITS_MAX = 15, STARS_MAX = 2 };

bool pattern_is_range(const char *pattern)
{
    return *pattern && pattern[strlen(pattern) - 1] == '*';
}

bool pattern_matches(const char *pattern, const char *number)
{
    return pattern_is_range(pattern) ? strncmp(pattern, number, strlen(pattern) - 1) == 0
                                     : text_equal(pattern, number);
}

enum smc_err pattern_parse_line(const struct config_dialplan *plan, const char *typed,
                                const char *field, char out[NUMBER_SIZE], struct fault *fault)
{
    struct number number;
    enum smc_err err = dialplan_parse(plan, typed, field, &number, fault);
    if (err)
        return err;
    if (number.box != BOX_NONE)
        return fault_set(fault, SMC_ERR_INVALID, field,
                         "one digit too many: this is for a whole line, not a box");
    text_copy(out, NUMBER_SIZE, number.text);
    return SMC_OK;
}

enum smc_err pattern_parse(const struct config_dialplan *plan, const char *typed, const char *field,
                           char out[PATTERN_SIZE], struct fault *fault)
{
    if (!pattern_is_range(typed))
        return pattern_parse_line(plan, typed, field, out, fault);
    size_t stars = strspn(typed, "*");
    bool is_starred = stars <= STARS_MAX && typed[stars];
    const char *digits = typed + (is_starred ? stars : 0) + (*typed == '+');
    size_t count = strspn(digits, "0123456789");
    if (*digits == '0' || count > RANGE_DIGITS_MAX || !text_equal(digits + count, "*"))
        return fault_set(fault, SMC_ERR_INVALID, field,
                         "\"%.40s\": write a range with its country code and no spaces, such as "
                         "+336*, or as 36* for short numbers",
                         typed);
    text_copy(out, PATTERN_SIZE, typed);
    return SMC_OK;
}
