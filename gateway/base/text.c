#include "gateway/base/text.h"

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

static void drop_split_character(char *text, size_t len)
{
    size_t start = len;
    while (start > 0 && len - start < 3 && ((uint8_t)text[start - 1] & 0xc0) == 0x80)
        start--;
    if (start > 0 && text_valid_utf8_len(text + start - 1, len - start + 1) == 0)
        text[start - 1] = '\0';
}

bool text_copy(char *out, size_t size, const char *text)
{
    size_t len = strnlen(text, size - 1);
    bool whole = text[len] == '\0';
    memmove(out, text, len);
    out[len] = '\0';
    if (!whole)
        drop_split_character(out, len);
    return whole;
}

bool text_format(char *out, size_t size, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    int len = vsnprintf(out, size, format, args);
    va_end(args);
    if (len >= 0 && (size_t)len < size)
        return true;
    drop_split_character(out, len < 0 ? 0 : size - 1);
    return false;
}

bool text_equal(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

bool text_starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* The length of the white space character at the start of text, or 0. */
static size_t space_len(const char *text)
{
    if ((uint8_t)*text < 0x80)
        return isspace(*text) != 0;
    utf8proc_int32_t point;
    utf8proc_ssize_t len =
        utf8proc_iterate((const uint8_t *)text, (utf8proc_ssize_t)strnlen(text, 4), &point);
    return len > 0 && utf8proc_category(point) == UTF8PROC_CATEGORY_ZS ? (size_t)len : 0;
}

char *text_trim(char *text)
{
    while (space_len(text))
        text += space_len(text);
    char *end = text;
    for (char *at = text; *at;) {
        size_t len = space_len(at);
        at += len ? len : 1;
        end = len ? end : at;
    }
    *end = '\0';
    return text;
}

bool text_to_int(const char *text, int64_t min, int64_t max, int64_t *out)
{
    const char *digits = text + (*text == '-' || *text == '+');
    if (*digits < '0' || *digits > '9')
        return false;
    char *end;
    errno = 0;
    long long value = strtoll(text, &end, 10);
    if (errno || *end || value < min || value > max)
        return false;
    *out = value;
    return true;
}

int text_index(const char *const *names, size_t count, const char *text)
{
    for (size_t i = 0; i < count; i++)
        if (names[i] && *names[i] == *text && text_equal(names[i], text))
            return (int)i;
    return -1;
}

static size_t skip_ascii(const char *bytes, size_t at, size_t len)
{
    for (uint64_t word; len - at >= sizeof word; at += sizeof word) {
        memcpy(&word, bytes + at, sizeof word);
        if (word & UINT64_C(0x8080808080808080))
            break;
    }
    while (at < len && (uint8_t)bytes[at] < 0x80)
        at++;
    return at;
}

size_t text_valid_utf8_len(const char *bytes, size_t len)
{
    size_t at = 0;
    while ((at = skip_ascii(bytes, at, len)) < len) {
        utf8proc_int32_t point;
        utf8proc_ssize_t step =
            utf8proc_iterate((const uint8_t *)bytes + at, (utf8proc_ssize_t)(len - at), &point);
        if (step <= 0)
            break;
        at += (size_t)step;
    }
    return at;
}

void text_mend_utf8(char *text)
{
    size_t len = strlen(text);
    for (size_t at = 0; (at += text_valid_utf8_len(text + at, len - at)) < len;)
        text[at] = '?';
}
