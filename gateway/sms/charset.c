#include "gateway/sms/charset.h"

#include <iconv.h>
#include <stdlib.h>

#include <utf8proc.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/sms/gsm7.h"
#include "gateway/sms/transliterate.h"
#include "gateway/sms/unicode.h"

enum { STAND_IN_MAX = 64 };

/* Stand-ins that the GSM alphabet cannot give: it has these characters itself, or, for ç, only the
 * capital. The last two are in GB 2312, under other code points than Chinese text now uses. */
static const struct {
    uint32_t character;
    const char *text;
} spellings[] = {
    { U'ç', "c" },  { U'€', "EUR" },    { U'£', "GBP" },    { U'¥', "￥" }, { U'ß', "ss" },
    { U'æ', "ae" }, { U'Æ', "AE" },     { U'ø', "o" },      { U'Ø', "O" },  { U'¡', "!" },
    { U'¿', "?" },  { U'·', "\u30fb" }, { U'—', "\u2015" },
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

enum smc_err charset_encode_each(const char *charset, const char *text, size_t len,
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

enum smc_err charset_encode(const char *charset, const char *text, struct writer *out,
                            struct fault *fault)
{
    struct writer characters = { 0 };
    bool transliterated;
    enum smc_err err =
        charset_encode_each(charset, text, strlen(text), &characters, &transliterated, fault);
    struct reader rest = { characters.bytes, characters.len }, one;
    while (err == SMC_OK && reader_lv(&rest, &one))
        writer_bytes(out, one.next, one.left);
    writer_free(&characters);
    return err;
}

enum smc_err charset_decode(const char *charset, struct reader bytes, struct writer *out,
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

enum smc_err charset_measure(const char *charset, const char *text, size_t *len,
                             struct fault *fault)
{
    struct writer bytes = { 0 };
    enum smc_err err = charset_encode(charset, text, &bytes, fault);
    *len = bytes.len;
    writer_free(&bytes);
    return err;
}
