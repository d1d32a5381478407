#include "gateway/admin/spreadsheet.h"

#include <string.h>

#include "gateway/base/text.h"
#include "gateway/locale/keyword.h"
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

void spreadsheet_open_fields(struct fields *fields, json_t *cells, struct fault *fault)
{
    fields_open(fields, cells, true, fault);
    fields->read_yes_no = keyword_read_yes_no;
}

const char *spreadsheet_quote(struct csv_reader *table, struct csv_place place, struct fault *fault)
{
    struct csv_row row;
    char shown[64];
    csv_seek(table, place);
    if (!csv_next(table, &row) || text_equal(fault->field, "text"))
        return NULL;
    const char *cell = json_string_value(json_object_get(row.cells, fault->field));
    if (!cell || !*cell)
        return cell;
    bool whole = TEXT_COPY(shown, cell);
    int retry_after_s = fault->retry_after_s;
    fault_describe(fault, fault->code, fault->field, "\"%s%s\" in the column %s: %s", shown,
                   whole ? "" : "...", csv_heading(table, fault->field), fault->detail);
    fault->retry_after_s = retry_after_s;
    return cell;
}

enum smc_err spreadsheet_import(struct operation *op, struct csv_reader *table,
                                spreadsheet_row_fn *take, void *arg)
{
    struct fault first = { 0 }, *fault = op->fault;
    struct csv_row row;
    for (struct csv_place place = csv_tell(table);
         !store_failed(op->store) && csv_next(table, &row); place = csv_tell(table)) {
        *fault = row.fault;
        if (row.cells && take(op, &row, arg) == SMC_OK)
            continue;
        const char *cell = spreadsheet_quote(table, place, fault);
        fault_describe(fault, fault->code, fault->field, "row %zu: %s", row.number, fault->detail);
        if (!op->errors) {
            op->errors = json_array();
            first = *fault;
        }
        json_array_append_new(op->errors,
                              json_pack("{sI ss* ss* ss}", "row", (json_int_t)row.number, "field",
                                        *fault->field ? fault->field : NULL, "cell", cell, "detail",
                                        fault->detail));
    }
    size_t bad = json_array_size(op->errors);
    *fault = first;
    if (bad > 1)
        fault_describe(fault, first.code, first.field, "%.260s; %zu rows are bad in all",
                       first.detail, bad);
    return first.code;
}
