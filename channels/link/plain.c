#include "channels/link/plain.h"

#include <iconv.h>
#include <stdlib.h>
#include <time.h>

#include <utf8proc.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/sms/gsm7.h"
#include "gateway/sms/transliterate.h"
#include "gateway/sms/unicode.h"

enum { STAND_IN_MAX = 64, TIME_TEXT_SIZE = 32, NUMBER_DIGITS_MAX = 20, NAME_MAX_LEN = 11 };

/* What the GSM alphabet has and a line's character set may lack. The last two are in GB 2312,
 * under other code points than Chinese text now uses. */
static const struct {
    uint32_t character;
    const char *text;
} spellings[] = {
    { U'€', "EUR" }, { U'£', "GBP" }, { U'¥', "￥" },     { U'ß', "ss" },
    { U'æ', "ae" },  { U'Æ', "AE" },  { U'ø', "o" },      { U'Ø', "O" },
    { U'¡', "!" },   { U'¿', "?" },   { U'·', "\u30fb" }, { U'—', "\u2015" },
};

static enum smc_err open_converter(const char *to, const char *from, iconv_t *out,
                                   struct fault *fault)
{
    *out = iconv_open(to, from);
    if ((intptr_t)*out == -1)
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "iconv cannot convert from %s to %s", from,
                         to);
    return SMC_OK;
}

/* False, with nothing written, unless all of it converts exactly. */
static bool convert(iconv_t converter, const void *bytes, size_t len, struct writer *out)
{
    if (len == 0)
        return true;
    size_t size = 4 * len, room = size;
    char *converted = memory_zeroed(size, 1), *to = converted, *from = (char *)bytes;
    bool exact = iconv(converter, &from, &len, &to, &room) == 0;
    if (exact)
        writer_bytes(out, converted, size - room);
    free(converted);
    return exact;
}

static bool put_exact(iconv_t converter, uint32_t character, struct writer *out)
{
    uint8_t utf8[4];
    utf8proc_ssize_t len = utf8proc_encode_char((utf8proc_int32_t)character, utf8);
    return convert(converter, utf8, (size_t)len, out);
}

static bool put_spelt(iconv_t converter, uint32_t character, struct writer *out)
{
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        if (spellings[i].character == character)
            return convert(converter, spellings[i].text, strlen(spellings[i].text), out);
    return false;
}

static bool put_unaccented(iconv_t converter, uint32_t character, struct writer *out)
{
    utf8proc_int32_t base[4];
    return utf8proc_decompose_char((utf8proc_int32_t)character, base, COUNT_OF(base),
                                   UTF8PROC_DECOMPOSE | UTF8PROC_STRIPMARK, NULL) == 1 &&
           put_exact(converter, (uint32_t)base[0], out);
}

/* By way of the GSM alphabet, whose stand-ins are nearly all ASCII. */
static bool put_stand_in(iconv_t converter, uint32_t character, struct writer *out)
{
    if (put_spelt(converter, character, out))
        return true;
    uint8_t septet_bytes[STAND_IN_MAX], utf8_bytes[2 * STAND_IN_MAX];
    struct writer septets = WRITER_OVER(septet_bytes, sizeof septet_bytes);
    struct writer utf8 = WRITER_OVER(utf8_bytes, sizeof utf8_bytes);
    if (!transliterate_char(character, TRANSLITERATE_FAITHFUL, &septets))
        return false;
    gsm7_to_utf8(septets.bytes, septets.len, &utf8);
    struct reader rest = { utf8.bytes, utf8.len };
    for (uint32_t plain; unicode_read(&rest, &plain);)
        if (!put_exact(converter, plain, out) && !put_spelt(converter, plain, out) &&
            !put_unaccented(converter, plain, out))
            return false;
    return true;
}

/* Appends each character as a length byte and its bytes in the character set. */
static enum smc_err encode_characters(const char *charset, const char *text, size_t len,
                                      struct writer *out, bool *transliterated, struct fault *fault)
{
    iconv_t converter;
    enum smc_err err = open_converter(charset, "UTF-8", &converter, fault);
    if (err != SMC_OK)
        return err;
    struct writer composed = { 0 };
    if (text_valid_utf8_len(text, len) == len)
        unicode_compose(text, len, &composed);
    else
        err = fault_set(fault, SMC_ERR_INVALID, "text", "the text is not UTF-8");
    struct reader rest = { composed.bytes, composed.len };
    for (uint32_t character; err == SMC_OK && unicode_read(&rest, &character);) {
        uint8_t bytes[STAND_IN_MAX];
        struct writer one = WRITER_OVER(bytes, sizeof bytes);
        if (!put_exact(converter, character, &one)) {
            *transliterated = true;
            if (!put_stand_in(converter, character, &one))
                err = fault_set(fault, SMC_ERR_UNSUPPORTED, "text",
                                "the telephone's character set, %s, has nothing for U+%04X",
                                charset, character);
        }
        writer_u8(out, (uint8_t)one.len);
        writer_bytes(out, bytes, one.len);
    }
    writer_free(&composed);
    iconv_close(converter);
    return err;
}

enum smc_err plain_encode(const char *charset, const char *text, struct writer *out,
                          struct fault *fault)
{
    struct writer characters = { 0 };
    bool transliterated;
    enum smc_err err =
        encode_characters(charset, text, strlen(text), &characters, &transliterated, fault);
    struct reader rest = { characters.bytes, characters.len }, one;
    while (err == SMC_OK && reader_lv(&rest, &one))
        writer_bytes(out, one.next, one.left);
    writer_free(&characters);
    return err;
}

enum smc_err plain_decode(const char *charset, struct reader bytes, struct writer *out,
                          struct fault *fault)
{
    iconv_t converter;
    enum smc_err err = open_converter("UTF-8", charset, &converter, fault);
    if (err != SMC_OK)
        return err;
    if (!convert(converter, bytes.next, bytes.left, out))
        err = fault_set(fault, SMC_ERR_INVALID, "text", "the text is not valid %s", charset);
    iconv_close(converter);
    return err;
}

static void gather_units(struct plain_units *out, struct reader characters, uint8_t unit_max)
{
    size_t length_at = 0;
    writer_u8(&out->all, 0);
    out->count = 1;
    for (struct reader one; reader_lv(&characters, &one);) {
        if (out->all.bytes[length_at] + one.left > unit_max) {
            length_at = out->all.len;
            writer_u8(&out->all, 0);
            out->count++;
        }
        writer_bytes(&out->all, one.next, one.left);
        out->all.bytes[length_at] += (uint8_t)one.left;
    }
}

enum smc_err plain_split(struct plain_units *out, const struct link_message *message,
                         const char *charset, uint8_t unit_max, struct fault *fault)
{
    plain_units_free(out);
    if (message->raw_tpdu)
        return fault_set(fault, SMC_ERR_UNSUPPORTED, "tpdu", "only Protocol 1 carries TPDUs");
    if (message->head.type == TPDU_STATUS_REPORT && !message->body.count)
        return fault_set(fault, SMC_ERR_UNSUPPORTED, NULL,
                         "a report needs a text in this protocol");

    struct writer text = { 0 }, characters = { 0 };
    enum smc_err err;
    if (message->body.count && !body_text(&message->body, &text)) {
        err = fault_set(fault, SMC_ERR_UNSUPPORTED, NULL, "this protocol carries no binary data");
    } else {
        const char *utf8 = writer_string(&text);
        err = encode_characters(charset, utf8, text.len, &characters, &out->transliterated, fault);
    }
    if (err == SMC_OK)
        gather_units(out, (struct reader){ characters.bytes, characters.len }, unit_max);
    writer_free(&text);
    writer_free(&characters);
    return err;
}

struct reader plain_unit(const struct plain_units *units, size_t index)
{
    struct reader rest = { units->all.bytes, units->all.len }, unit = { 0 };
    for (size_t i = 0; i <= index; i++)
        reader_lv(&rest, &unit);
    return unit;
}

void plain_units_free(struct plain_units *units)
{
    writer_free(&units->all);
    *units = (struct plain_units){ .count = 0 };
}

enum smc_err plain_read_body(const char *charset, struct reader bytes, struct body *out,
                             struct fault *fault)
{
    /* One unit may make several parts. Other texts from the line should not share their
     * reference, and a link knows nothing beyond its call. */
    uint8_t reference = 0;
    for (size_t i = 0; i < bytes.left; i++)
        reference = (uint8_t)(reference * 31 + bytes.next[i]);

    struct writer text = { 0 };
    enum smc_err err = plain_decode(charset, bytes, &text, fault);
    const char *utf8 = writer_string(&text);
    if (err == SMC_OK)
        err = body_from_text(out, utf8, text.len, &(struct body_options){ .reference = reference },
                             fault);
    writer_free(&text);
    return err;
}

enum smc_err plain_write_address(const struct address *address, size_t max, struct writer *out,
                                 struct fault *fault)
{
    char text[ADDRESS_TEXT_SIZE + 1];
    size_t start = out->len;
    enum smc_err err = plain_encode("ASCII", address_format(address, text), out, fault);
    if (err == SMC_OK && (out->overflowed || out->len - start > max))
        return fault_set(fault, SMC_ERR_TOO_LONG, NULL, "an address is longer than %zu characters",
                         max);
    return err;
}

enum smc_err plain_read_address(struct reader bytes, struct address *out, struct fault *fault)
{
    char text[ADDRESS_TEXT_SIZE] = "";
    size_t len = bytes.left;
    bool printable = len < sizeof text && reader_bytes(&bytes, text, len);
    for (size_t i = 0; printable && i < len; i++)
        printable = text[i] >= ' ' && text[i] <= '~';
    const char *digits = text + (text[0] == '+');
    bool numeric = !digits[strspn(digits, "0123456789*#")];
    if (!printable || (numeric ? strlen(digits) > NUMBER_DIGITS_MAX : len > NAME_MAX_LEN))
        return fault_set(fault, SMC_ERR_INVALID, NULL, "an address is neither a number nor a name");
    out->type = !numeric        ? ADDRESS_ALPHANUMERIC
                : digits > text ? ADDRESS_INTERNATIONAL
                                : ADDRESS_UNKNOWN;
    TEXT_COPY(out->text, numeric ? digits : text);
    return SMC_OK;
}

void plain_write_time(struct timestamp stamp, enum plain_time form, struct writer *out)
{
    time_t local_s = stamp.unix_s + stamp.utc_offset_s;
    struct tm t = { 0 };
    gmtime_r(&local_s, &t);
    if (form == PLAIN_TIME_PUNCTUATED)
        writer_format(out, "%02d-%02d-%02d %02d:%02d", t.tm_year % 100, t.tm_mon + 1, t.tm_mday,
                      t.tm_hour, t.tm_min);
    else
        writer_format(out, "%02d%02d%02d%02d", t.tm_mon + 1, t.tm_mday, t.tm_hour, t.tm_min);
}

struct timestamp plain_read_time(struct reader bytes, enum plain_time form)
{
    char text[TIME_TEXT_SIZE] = "";
    struct tm t = { .tm_year = 100 };
    if (bytes.left >= sizeof text || !reader_bytes(&bytes, text, bytes.left) ||
        !strptime(text, form == PLAIN_TIME_PUNCTUATED ? "%y-%m-%d %H:%M" : "%m%d%H%M", &t))
        return (struct timestamp){ 0 };
    return (struct timestamp){ .unix_s = timegm(&t) };
}
