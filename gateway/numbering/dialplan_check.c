/* Refuses [dialplan] settings that cannot work, before a process starts to use them. */
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/numbering/country.h"
#include "gateway/numbering/dialplan.h"
#include "gateway/numbering/extension.h"

static const char DIGITS[] = "0123456789";
static const char SEPARATORS[] = ", ";

static bool is_digit_list(const char *text, bool several)
{
    for (; text && *text; text++)
        if (!strchr(DIGITS, *text) && !(several && strchr(SEPARATORS, *text)))
            return false;
    return true;
}

static bool zone_exists(const char *zone)
{
    char path[256];
    struct stat status;
    return TEXT_FORMAT(path, "/usr/share/zoneinfo/%s", zone) && stat(path, &status) == 0 &&
           S_ISREG(status.st_mode);
}

enum smc_err dialplan_check(const struct config_dialplan *plan, struct fault *fault)
{
    struct country country = country_of_plan(plan);
    if (!country.region && strcasecmp(plan->country, "other") != 0)
        return fault_set(fault, SMC_ERR_INVALID, "country",
                         "dialplan.country must be a country's two letters, such as DE or GB, or "
                         "other; not \"%.40s\"",
                         plan->country);
    const struct {
        const char *key, *value;
        bool several;
    } lists[] = {
        { "country_code", country.code, false },
        { "national_prefix", country.national_prefix, false },
        { "international_prefix", country.international_prefix, false },
        { "area_code", plan->area_code, false },
        { "mobile_prefixes", country.mobile_prefixes, true },
        { "premium_prefixes", country.premium_prefixes, true },
    };
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        if (!is_digit_list(lists[i].value, lists[i].several))
            return fault_set(fault, SMC_ERR_INVALID, lists[i].key,
                             "dialplan.%s must be digits, not \"%s\"", lists[i].key,
                             lists[i].value);
    size_t code_len;
    if (!table_find_code(country.code, &code_len) || country.code[code_len])
        return fault_set(fault, SMC_ERR_INVALID, "country_code",
                         "dialplan.country_code must be a country's code, such as 351");
    if (plan->area_code && *plan->area_code == '0' && *country.national_prefix == '0')
        return fault_set(fault, SMC_ERR_INVALID, "area_code",
                         "dialplan.area_code is written without the national prefix 0");
    if (!country_lengths(&country, NUMBER_FIXED))
        return fault_set(fault, SMC_ERR_INVALID, "fixed_digits_min",
                         "dialplan.fixed_digits_min is above fixed_digits_max");
    if (!country_lengths(&country, NUMBER_MOBILE))
        return fault_set(fault, SMC_ERR_INVALID, "mobile_digits_min",
                         "dialplan.mobile_digits_min is above mobile_digits_max");
    for (size_t i = 0; i < plan->extensions.count; i++)
        if (!extension_pattern_is_valid(plan->extensions.items[i]))
            return fault_set(fault, SMC_ERR_INVALID, "extensions",
                             "dialplan.extensions must list patterns such as 2X or 4XXX, not "
                             "\"%.40s\"",
                             plan->extensions.items[i]);
    if (plan->timezone && *plan->timezone && !zone_exists(plan->timezone))
        return fault_set(fault, SMC_ERR_INVALID, "timezone",
                         "dialplan.timezone: \"%s\" is not an IANA time zone", plan->timezone);
    return SMC_OK;
}
