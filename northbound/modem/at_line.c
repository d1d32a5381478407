#include "northbound/modem/at_line.h"

#include <limits.h>
#include <strings.h>

#include "gateway/base/text.h"

enum { END_OF_PDU = 0x1a, ESCAPE = 0x1b };

static enum at_kind kind_of(const struct at_line *line)
{
    const char *text = line->text;
    if (text_equal(text, "OK"))
        return AT_OK;
    if (text_equal(text, "ERROR") || text_equal(text, "COMMAND NOT SUPPORT") /* Huawei */ ||
        at_is(line, "+CMS ERROR") || at_is(line, "+CME ERROR"))
        return AT_ERROR;
    if (strchr("+^", text[0]) && strchr(text, ':'))
        return AT_RESULT;
    if (strncasecmp(text, "AT", 2) == 0)
        return AT_ECHO;
    return text[strspn(text, "0123456789ABCDEFabcdef")] ? AT_OTHER : AT_HEX;
}

static void take_line(struct at_splitter *splitter, struct at_line *out)
{
    while (splitter->text[splitter->len - 1] == ' ')
        splitter->len--;
    memcpy(out->text, splitter->text, splitter->len);
    out->text[splitter->len] = '\0';
    splitter->len = 0;
    out->kind = kind_of(out);
}

bool at_split(struct at_splitter *splitter, struct reader *input, struct at_line *out)
{
    for (uint8_t byte; reader_u8(input, &byte);) {
        bool ends_echo = byte == END_OF_PDU || byte == ESCAPE;
        if (byte == '\r' || byte == '\n' || ends_echo) {
            if (splitter->len == 0)
                continue;
            take_line(splitter, out);
            if (ends_echo)
                out->kind = AT_ECHO;
            return true;
        }
        /* The prompt is the one answer that no line ending follows. */
        if (splitter->len == 0 && byte == '>') {
            *out = (struct at_line){ AT_PROMPT, ">" };
            return true;
        }
        bool printable = byte >= ' ' && byte < 0x7f;
        /* A port that has just been opened often begins with a few bytes of noise. */
        if (splitter->len == 0 && (!printable || byte == ' '))
            continue;
        if (splitter->len < AT_LINE_MAX)
            splitter->text[splitter->len++] = (char)(printable ? byte : '?');
    }
    return false;
}

bool at_is(const struct at_line *line, const char *name)
{
    return text_starts_with(line->text, name) && line->text[strlen(name)] == ':';
}

/* False when the line has no such argument. The quotes are kept. */
static bool find_argument(const struct at_line *line, size_t position, char out[AT_LINE_MAX + 1])
{
    const char *next = strchr(line->text, ':');
    size_t at = 0, len = 0;
    if (!next)
        return false;
    bool quoted = false;
    for (next++; *next; next++) {
        quoted ^= *next == '"';
        if (*next == ',' && !quoted)
            at++;
        else if (at == position)
            out[len++] = *next;
    }
    out[len] = '\0';
    return at >= position;
}

char *at_text(const struct at_line *line, size_t position, char *out, size_t size)
{
    char argument[AT_LINE_MAX + 1] = "";
    find_argument(line, position, argument);
    char *text = text_trim(argument);
    if (*text == '"') {
        text++;
        text[strcspn(text, "\"")] = '\0';
    }
    text_copy(out, size, text);
    return out;
}

int at_number(const struct at_line *line, size_t position)
{
    char argument[AT_LINE_MAX + 1];
    int64_t number;
    if (!find_argument(line, position, argument) ||
        !text_to_int(text_trim(argument), 0, INT_MAX, &number))
        return AT_NO_NUMBER;
    return (int)number;
}

int at_last_number(const struct at_line *line)
{
    char argument[AT_LINE_MAX + 1];
    size_t last = 0;
    while (last + 1 < AT_ARGUMENTS_MAX && find_argument(line, last + 1, argument))
        last++;
    return at_number(line, last);
}
