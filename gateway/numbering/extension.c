#include "gateway/numbering/extension.h"

#include <ctype.h>
#include <string.h>

#include "gateway/base/text.h"
#include "gateway/numbering/dialplan.h"
#include "gateway/numbering/table.h"

enum { EXTENSION_DIGITS_USUAL = 3 };

bool extension_pattern_is_valid(const char *pattern)
{
    const char *digits = pattern + strspn(pattern, "*");
    return text_equal(pattern, "none") || (*digits && !digits[strspn(digits, "0123456789Xx")]);
}

static bool fits(const char *pattern, const char *number)
{
    for (; *pattern && *number; pattern++, number++)
        if (*pattern != *number && !(toupper((unsigned char)*pattern) == 'X' && *number != '*'))
            return false;
    return !*pattern && !*number;
}

/* The library also lists mobile carriers' own codes, such as 202 in Britain, where a PBX is free
 * to have an extension. Public services of up to three digits start with 1. */
static bool is_public_service(const struct table_region *region, const char *number)
{
    return region && table_lists(region->services, number) &&
           (*number == '1' || strlen(number) > EXTENSION_DIGITS_USUAL);
}

bool number_is_emergency(const struct config_dialplan *plan, const char *number)
{
    if (*number == '+')
        return false;
    const struct table_region *region = table_find_region(plan->country);
    return text_equal(number, "112") || (region && table_lists(region->emergency, number));
}

bool extension_is_callable(const struct config_dialplan *plan, const char *number)
{
    if (*number == '+' || *number == '0' || dialplan_kind(plan, number) != NUMBER_SHORT ||
        number_is_emergency(plan, number))
        return false;
    for (size_t i = 0; i < plan->extensions.count; i++)
        if (fits(plan->extensions.items[i], number))
            return true;
    if (plan->extensions.count)
        return false;
    /* One star starts a PBX's feature codes. */
    if (*number == '*')
        return number[1] == '*';
    int digits_max = plan->short_digits_max ? plan->short_digits_max : EXTENSION_DIGITS_USUAL;
    return strlen(number) <= (size_t)digits_max &&
           !is_public_service(table_find_region(plan->country), number);
}

bool extension_is_certain(const struct config_dialplan *plan, const char *number)
{
    return text_starts_with(number, "**") ||
           (plan->extensions.count && extension_is_callable(plan, number));
}

bool extension_is_line(const struct config_dialplan *plan, const char *number, bool subscribed)
{
    return subscribed ? dialplan_kind(plan, number) == NUMBER_SHORT
                      : extension_is_callable(plan, number);
}

bool number_is_on_lines(const struct config_dialplan *plan, const char *number)
{
    return dialplan_kind(plan, number) == NUMBER_FIXED || extension_is_callable(plan, number);
}
