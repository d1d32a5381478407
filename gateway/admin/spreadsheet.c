#include "gateway/admin/spreadsheet.h"

#include <string.h>

#include "gateway/base/text.h"
#include "gateway/numbering/dialplan.h"

#define DIGITS "0123456789"
#define ADVICE "format the column as text and enter the number again"

/* 1.99E+08 */
static bool is_scientific(const char *text)
{
    size_t mantissa_len = strspn(text, DIGITS ".,");
    const char *exponent = text + mantissa_len;
    return mantissa_len && (*exponent == 'E' || *exponent == 'e') && exponent[1] == '+';
}

/* From '0199000001, ="0199000001" and 199000001.0. */
static void unwrap(const char *text, char *out, size_t size)
{
    text += strspn(text, " \t'");
    bool formula = text_starts_with(text, "=\"");
    text_copy(out, size, formula ? text + 2 : text);
    size_t len = strlen(out), digits = strspn(out, DIGITS);
    if (formula && len && out[len - 1] == '"')
        out[len - 1] = '\0';
    if (digits && *out != '0' && (text_equal(out + digits, ".0") || text_equal(out + digits, ",0")))
        out[digits] = '\0';
}

enum smc_err spreadsheet_mend_number(const struct config_dialplan *plan, json_t *cells,
                                     const char *column, struct fault *fault)
{
    json_t *cell = json_object_get(cells, column);
    char with_zero[64] = "0", *typed = with_zero + 1;
    if (!json_string_length(cell) || json_string_length(cell) >= sizeof with_zero - 1)
        return SMC_OK;
    unwrap(json_string_value(cell), typed, sizeof with_zero - 1);
    if (is_scientific(typed))
        return fault_set(fault, SMC_ERR_INVALID, column,
                         "the spreadsheet has rounded the number to %s: " ADVICE, typed);

    /* A box digit is not assumed too: that would let in numbers of the wrong length. */
    struct number plain, mended;
    bool may_lack_zero = *typed >= '1' && *typed <= '9' &&
                         dialplan_parse(plan, with_zero, column, &mended, NULL) == SMC_OK &&
                         mended.box == BOX_NONE;
    if (may_lack_zero && dialplan_parse(plan, typed, column, &plain, NULL) == SMC_OK &&
        !text_equal(plain.text, mended.text))
        return fault_set(fault, SMC_ERR_INVALID, column,
                         "%s could be %s or, if it lost a leading zero, %s: " ADVICE, typed,
                         plain.text, mended.text);
    json_string_set(cell, may_lack_zero ? with_zero : typed);
    return SMC_OK;
}
