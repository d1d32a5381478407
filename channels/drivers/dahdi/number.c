#include "channels/drivers/dahdi/number.h"

#include <libpri.h>
#include <string.h>

#include "gateway/base/text.h"

enum { COUNTRY_CODE_MAX = 3, NATIONAL_DIGITS_MIN = 6 };

bool number_is_dialable(const char *number)
{
    const char *digits = number + (*number == '+');
    return *digits && !digits[strspn(digits, "0123456789*#")] && strlen(number) < NUMBER_SIZE;
}

static bool is_national_form(const char *national, const char *international)
{
    if (*national == '+' || *international++ != '+')
        return false;
    national += *national == '0';
    size_t len = strlen(national), whole = strlen(international);
    return len >= NATIONAL_DIGITS_MIN && whole >= len && whole - len <= COUNTRY_CODE_MAX &&
           text_equal(international + whole - len, national);
}

int number_find(const struct config_list *numbers, const char *number)
{
    for (size_t i = 0; i < numbers->count; i++) {
        const char *own = numbers->items[i];
        if (text_equal(own, number) || is_national_form(own, number) ||
            is_national_form(number, own))
            return (int)i;
    }
    return -1;
}

const char *number_to_isdn(const struct config_span *settings, const char *number, int *plan)
{
    if (*number == '+') {
        *plan = PRI_INTERNATIONAL_ISDN;
        return number + 1;
    }
    /* 00 opens an international number wherever 0 is the national prefix. */
    if (text_equal(settings->number_type, "national") && !text_starts_with(number, "00") &&
        text_starts_with(number, settings->national_prefix)) {
        *plan = PRI_NATIONAL_ISDN;
        return number + strlen(settings->national_prefix);
    }
    *plan = PRI_TON_UNKNOWN << 4 | PRI_NPI_E163_E164;
    return number;
}

bool number_from_isdn(const struct config_span *settings, const char *digits, int plan,
                      char out[NUMBER_SIZE])
{
    int type = plan >> 4 & 7;
    const char *prefix = type == PRI_TON_INTERNATIONAL ? "+"
                         : type == PRI_TON_NATIONAL    ? settings->national_prefix
                                                       : "";
    if (*digits && text_format(out, NUMBER_SIZE, "%s%s", prefix, digits) && number_is_dialable(out))
        return true;
    *out = '\0';
    return !*digits;
}
