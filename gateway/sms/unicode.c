#include "gateway/sms/unicode.h"

#include <stdlib.h>
#include <utf8proc.h>

#include "gateway/base/memory.h"

enum {
    HIGH_SURROGATE = 0xd800,
    LOW_SURROGATE = 0xdc00,
    SURROGATE_MASK = 0xfc00,
    REPLACEMENT = 0xfffd,
    FIRST_PAIRED = 0x10000,
};

bool unicode_read(struct reader *utf8, uint32_t *character)
{
    if (!utf8->left)
        return false;
    int32_t value = utf8->next[0];
    ssize_t len = value < 0x80 ? 1 : utf8proc_iterate(utf8->next, (ssize_t)utf8->left, &value);
    if (len < 1)
        return false;
    struct reader taken;
    *character = (uint32_t)value;
    return reader_take(utf8, (size_t)len, &taken);
}

void unicode_write(struct writer *utf8, uint32_t character)
{
    uint8_t bytes[4];
    if (character < 0x80)
        writer_u8(utf8, (uint8_t)character);
    else
        writer_bytes(utf8, bytes, (size_t)utf8proc_encode_char((int32_t)character, bytes));
}

void unicode_compose(const char *text, size_t len, struct writer *out)
{
    /* In UTF-8, the combining accents U+0300 to U+036F start with one of these two bytes. */
    if (!len || (!memchr(text, 0xcc, len) && !memchr(text, 0xcd, len))) {
        writer_bytes(out, text, len);
        return;
    }
    uint8_t *composed = NULL;
    ssize_t composed_len = utf8proc_map((const uint8_t *)text, (ssize_t)len, &composed,
                                        UTF8PROC_STABLE | UTF8PROC_COMPOSE);
    writer_bytes(out, memory_checked(composed), (size_t)composed_len);
    free(composed);
}

uint32_t unicode_narrow_char(uint32_t character)
{
    if (character >= U'！' && character <= U'～')
        return character - U'！' + '!';
    return character == U'\u3000' ? ' ' : character;
}

void unicode_narrow(struct reader text, struct writer *out)
{
    for (uint32_t character; unicode_read(&text, &character);)
        unicode_write(out, unicode_narrow_char(character));
}

void ucs2_from_utf8(const char *text, size_t len, struct writer *out)
{
    struct reader rest = { (const uint8_t *)text, len };
    for (uint32_t character; unicode_read(&rest, &character);) {
        if (character >= FIRST_PAIRED) {
            writer_be16(out, (uint16_t)(HIGH_SURROGATE | (character - FIRST_PAIRED) >> 10));
            character = LOW_SURROGATE | (character & 0x3ff);
        }
        writer_be16(out, (uint16_t)character);
    }
}

static uint32_t read_after_high_surrogate(struct reader *rest, uint32_t high)
{
    struct reader after = *rest;
    uint16_t low;
    if (!reader_be16(&after, &low) || (low & SURROGATE_MASK) != LOW_SURROGATE)
        return REPLACEMENT;
    *rest = after;
    return FIRST_PAIRED + ((high & 0x3ffU) << 10 | (low & 0x3ffU));
}

void ucs2_to_utf8(const uint8_t *bytes, size_t len, struct writer *out)
{
    struct reader rest = { bytes, len };
    for (uint16_t unit; reader_be16(&rest, &unit);) {
        if ((unit & SURROGATE_MASK) == HIGH_SURROGATE)
            unicode_write(out, read_after_high_surrogate(&rest, unit));
        else
            unicode_write(out, (unit & SURROGATE_MASK) == LOW_SURROGATE ? REPLACEMENT : unit);
    }
    if (rest.left)
        unicode_write(out, REPLACEMENT);
}

bool ucs2_starts_pair(const uint8_t *unit)
{
    return (unit[0] << 8 & SURROGATE_MASK) == HIGH_SURROGATE;
}

void latin1_to_utf8(const uint8_t *bytes, size_t len, struct writer *out)
{
    for (size_t i = 0; i < len; i++)
        unicode_write(out, bytes[i]);
}

bool latin1_is_text(const uint8_t *bytes, size_t len)
{
    for (size_t i = 0; i < len; i++) {
        bool is_control = (bytes[i] & 0x7f) < 0x20 || bytes[i] == 0x7f;
        if (is_control && bytes[i] != '\t' && bytes[i] != '\n' && bytes[i] != '\r')
            return false;
    }
    return true;
}
