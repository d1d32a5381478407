#include "gateway/sms/gsm7.h"

#include <uchar.h>
#include <utf8proc.h>

#include "gateway/base/memory.h"
#include "gateway/sms/unicode.h"

/* An escape that leads nowhere shows as a space (6.2.1, note 1). */
static const char16_t BASIC[] = u"@£$¥èéùìòÇ\nØø\rÅå"
                                u"Δ_ΦΓΛΩΠΨΣΘΞ ÆæßÉ"
                                u" !\"#¤%&'()*+,-./"
                                u"0123456789:;<=>?"
                                u"¡ABCDEFGHIJKLMNO"
                                u"PQRSTUVWXYZÄÖÑÜ§"
                                u"¿abcdefghijklmno"
                                u"pqrstuvwxyzäöñüà";

static const struct {
    uint8_t septet;
    char16_t character;
} EXTENSION[] = {
    { 0x0a, u'\f' }, { 0x14, u'^' }, { 0x28, u'{' }, { 0x29, u'}' }, { 0x2f, u'\\' },
    { 0x3c, u'[' },  { 0x3d, u'~' }, { 0x3e, u']' }, { 0x40, u'|' }, { 0x65, u'€' },
};

/* Most of ASCII has the same code in this alphabet. */
static bool is_shared(uint32_t code)
{
    return code < 0x80 && BASIC[code] == code;
}

/* Returns how many it copied. */
static size_t copy_shared(const uint8_t *bytes, size_t len, struct writer *out)
{
    size_t count = 0;
    while (count < len && is_shared(bytes[count]))
        count++;
    writer_bytes(out, bytes, count);
    return count;
}

bool gsm7_from_char(uint32_t character, struct writer *septets)
{
    if (is_shared(character)) {
        writer_u8(septets, (uint8_t)character);
        return true;
    }
    for (uint8_t septet = 0; septet < 0x80; septet++) {
        if (BASIC[septet] == character) {
            writer_u8(septets, septet);
            return true;
        }
    }
    for (size_t i = 0; i < COUNT_OF(EXTENSION); i++) {
        if (EXTENSION[i].character == character) {
            writer_u8(septets, GSM7_ESCAPE);
            writer_u8(septets, EXTENSION[i].septet);
            return true;
        }
    }
    return false;
}

uint32_t gsm7_basic_char(uint8_t septet)
{
    return BASIC[septet & 0x7f];
}

uint32_t gsm7_extension_char(uint8_t septet)
{
    for (size_t i = 0; i < COUNT_OF(EXTENSION); i++)
        if (EXTENSION[i].septet == (septet & 0x7f))
            return EXTENSION[i].character;
    return 0;
}

/* A septet that the extension table lacks stands for its basic character (6.2.1.1). */
static uint32_t char_at(const uint8_t *septets, size_t at)
{
    bool escaped = at > 0 && (septets[at - 1] & 0x7f) == GSM7_ESCAPE;
    uint32_t extension = escaped ? gsm7_extension_char(septets[at]) : 0;
    return extension ? extension : gsm7_basic_char(septets[at]);
}

static bool is_lower(uint32_t character)
{
    return utf8proc_category((int32_t)character) == UTF8PROC_CATEGORY_LL;
}

/* True after a word or a comma and one space, where no sentence starts. */
static bool is_inside_sentence(const uint8_t *septets, size_t at)
{
    if (at < 2 || char_at(septets, at - 1) != ' ')
        return false;
    uint32_t before = char_at(septets, at - 2);
    return before == ',' || before == ';' || is_lower(before);
}

/* "reçu" and "comme ça", but "Ça va" and "REÇU". */
static bool cedilla_is_lower(const uint8_t *septets, size_t count, size_t at)
{
    if (at == 0 || at + 1 == count || !is_lower(char_at(septets, at + 1)))
        return false;
    uint32_t before = char_at(septets, at - 1);
    return is_lower(before) || utf8proc_isupper((int32_t)before) || is_inside_sentence(septets, at);
}

static bool has_lower_cedilla(const uint8_t *septets, size_t count)
{
    for (size_t at = 0; at < count; at++)
        if (septets[at] == GSM7_C_CEDILLA && cedilla_is_lower(septets, count, at))
            return true;
    return false;
}

bool gsm7_from_utf8(const char *text, size_t len, struct writer *out)
{
    struct reader rest = { (const uint8_t *)text, len };
    size_t start = out->len;
    bool exact = true;

    while (exact && rest.left) {
        struct reader copied;
        uint32_t character;
        reader_take(&rest, copy_shared(rest.next, rest.left, out), &copied);
        exact = !rest.left || (unicode_read(&rest, &character) && gsm7_from_char(character, out));
    }
    if (exact && (out->len == start || !has_lower_cedilla(out->bytes + start, out->len - start)))
        return true;
    out->len = start;
    return false;
}

void gsm7_to_utf8(const uint8_t *septets, size_t count, struct writer *out)
{
    for (size_t at = 0; at < count; at++) {
        at += copy_shared(septets + at, count - at, out);
        if (at == count)
            return;
        if ((septets[at] & 0x7f) == GSM7_ESCAPE && at + 1 < count)
            unicode_write(out, char_at(septets + at++, 1));
        else if ((septets[at] & 0x7f) == GSM7_C_CEDILLA && cedilla_is_lower(septets, count, at))
            unicode_write(out, u'ç');
        else
            unicode_write(out, BASIC[septets[at] & 0x7f]);
    }
}

size_t gsm7_packed_len(size_t septets)
{
    return (septets * 7 + 7) / 8;
}

size_t gsm7_septets_over(size_t octets)
{
    return (octets * 8 + 6) / 7;
}

void gsm7_pack(const uint8_t *septets, size_t count, size_t first, uint8_t *packed)
{
    unsigned window = 0, bits = first * 7 % 8;
    packed += first * 7 / 8;
    for (size_t i = 0; i < count; i++) {
        window |= (septets[i] & 0x7fU) << bits;
        bits += 7;
        if (bits >= 8) {
            *packed++ |= (uint8_t)window;
            window >>= 8;
            bits -= 8;
        }
    }
    if (count && bits)
        *packed |= (uint8_t)window;
}

void gsm7_unpack(const uint8_t *packed, size_t first, size_t count, uint8_t *septets)
{
    for (size_t i = 0; i < count; i++) {
        size_t bit = (first + i) * 7;
        unsigned window = packed[bit / 8];
        if (bit % 8 > 1)
            window |= (unsigned)packed[bit / 8 + 1] << 8;
        septets[i] = window >> bit % 8 & 0x7f;
    }
}
