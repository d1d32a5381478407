#include <string.h>

#include "gateway/http/csv.h"

static bool is_negative_amount(const char *text)
{
    size_t whole = *text == '-' ? strspn(text + 1, "0123456789") : 0;
    const char *rest = text + 1 + whole;
    return whole && *rest == '.' && rest[1] && !rest[1 + strspn(rest + 1, "0123456789")];
}

/* An apostrophe keeps a spreadsheet from taking text for a formula. An amount must stay a number.
 */
static void write_cell(struct writer *out, const char *text)
{
    char first = text[strspn(text, " \t\r\n")];
    bool formula = (first && strchr("=+-@", first)) || *text == '\t' || *text == '\r';
    size_t len = strlen(text);
    bool quoted = strpbrk(text, ",;\t\"\r\n") || (len && (*text == ' ' || text[len - 1] == ' '));
    if (quoted)
        writer_u8(out, '"');
    if (formula && !is_negative_amount(text))
        writer_u8(out, '\'');
    for (; *text; text++) {
        if (*text == '"')
            writer_u8(out, '"');
        writer_bytes(out, text, 1);
    }
    if (quoted)
        writer_u8(out, '"');
}

void csv_write_row(struct writer *out, const char *const *cells, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (i)
            writer_u8(out, ',');
        write_cell(out, cells[i] ? cells[i] : "");
    }
    writer_text(out, "\r\n");
}
