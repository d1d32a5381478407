#include "gateway/model/money.h"

#include <inttypes.h>
#include <string.h>

#include "gateway/base/text.h"

enum { DECIMALS = 6, WHOLE_DIGITS_MAX = 10 };

bool money_parse(const char *text, int64_t *out)
{
    bool negative = *text == '-';
    text += negative;
    size_t whole = strspn(text, "0123456789");
    size_t decimals = text[whole] == '.' ? strspn(text + whole + 1, "0123456789") : 0;
    if (whole == 0 || whole > WHOLE_DIGITS_MAX || decimals > DECIMALS ||
        text[whole + (decimals ? 1 + decimals : 0)])
        return false;
    int64_t amount = 0;
    for (size_t i = 0; i < whole; i++)
        amount = 10 * amount + (text[i] - '0');
    for (size_t i = 0; i < DECIMALS; i++)
        amount = 10 * amount + (i < decimals ? text[whole + 1 + i] - '0' : 0);
    *out = negative ? -amount : amount;
    return amount <= MONEY_MAX;
}

char *money_format(int64_t amount, char out[MONEY_TEXT_SIZE])
{
    int64_t size = amount < 0 ? -amount : amount;
    text_format(out, MONEY_TEXT_SIZE, "%s%" PRId64 ".%06" PRId64, amount < 0 ? "-" : "",
                size / MONEY_UNIT, size % MONEY_UNIT);
    for (size_t len = strlen(out); out[len - 1] == '0' && out[len - 3] != '.'; len--)
        out[len - 1] = '\0';
    return out;
}

json_t *money_json(int64_t amount)
{
    char text[MONEY_TEXT_SIZE];
    return json_string(money_format(amount, text));
}

bool money_read(struct fields *fields, const char *name, enum field_need need, int64_t min,
                int64_t max, int64_t *out)
{
    char least[MONEY_TEXT_SIZE], most[MONEY_TEXT_SIZE];
    int64_t amount;
    const char *text = fields_text(fields, name, need);
    if (!text)
        return false;
    if (!money_parse(text, &amount) || amount < min || amount > max) {
        fields_refuse(
            fields, name,
            "\"%s\" must be an amount from %s to %s, with a point and at most %d decimals", name,
            money_format(min, least), money_format(max, most), DECIMALS);
        return false;
    }
    *out = amount;
    return true;
}
