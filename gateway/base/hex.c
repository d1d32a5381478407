#include "gateway/base/hex.h"

#include <ctype.h>

static int digit_value(char digit)
{
    int c = tolower((unsigned char)digit);
    return isdigit(c) ? c - '0' : isxdigit(c) ? c - 'a' + 10 : -1;
}

enum smc_err hex_decode(const char *text, struct writer *out, struct fault *fault)
{
    for (size_t at = 0; text[at]; at++) {
        if (isspace((unsigned char)text[at]) || text[at] == ':')
            continue;
        int high = digit_value(text[at]);
        int low = high < 0 ? -1 : digit_value(text[++at]);
        if (low < 0 && !text[at])
            return fault_set(fault, SMC_ERR_TRUNCATED, NULL, "odd number of hexadecimal digits");
        if (low < 0)
            return fault_set(fault, SMC_ERR_INVALID, NULL,
                             "character %zu is not a hexadecimal digit", at + 1);
        writer_u8(out, (uint8_t)(high << 4 | low));
    }
    if (out->overflowed)
        return fault_set(fault, SMC_ERR_TOO_LONG, NULL, "more than %zu bytes", out->capacity);
    return SMC_OK;
}
