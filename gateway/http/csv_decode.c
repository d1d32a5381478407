/* csv_decode.c - which encoding a file is in: its byte order mark, else what the sender
 * declared, else UTF-16 or UTF-8 where that is plain to see, else Windows-1252. */
#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <string.h>
#include <strings.h>

#include "gateway/base/text.h"
#include "gateway/http/csv.h"

#define ADVICE "save it as CSV UTF-8, or name its charset"

static bool starts_with(const char *bytes, size_t len, const char *mark, size_t mark_len)
{
    return len >= mark_len && memcmp(bytes, mark, mark_len) == 0;
}

static const char *marked_charset(const char *bytes, size_t len)
{
    if (starts_with(bytes, len, "\xef\xbb\xbf", 3))
        return "UTF-8";
    if (starts_with(bytes, len, "\xff\xfe\0\0", 4))
        return "UTF-32LE";
    if (starts_with(bytes, len, "\0\0\xfe\xff", 4))
        return "UTF-32BE";
    if (starts_with(bytes, len, "\xff\xfe", 2))
        return "UTF-16LE";
    if (starts_with(bytes, len, "\xfe\xff", 2))
        return "UTF-16BE";

    /* Digits and separators give UTF-16 a NUL in every other place. */
    size_t nuls[2] = { 0 }, sample = len < 512 ? len : 512;
    for (size_t i = 0; i < sample; i++)
        nuls[i % 2] += !bytes[i];
    if (nuls[1] > sample / 16 && nuls[1] > 4 * nuls[0])
        return "UTF-16LE";
    return nuls[0] > sample / 16 && nuls[0] > 4 * nuls[1] ? "UTF-16BE" : NULL;
}

static size_t line_of(const void *bytes, size_t offset)
{
    size_t line = 1;
    for (size_t i = 0; i < offset; i++)
        line += ((const char *)bytes)[i] == '\n';
    return line;
}

/* Windows-1252 reads nearly any bytes, so look for signs of something else: damaged UTF-8, the
 * long runs of high bytes of Chinese or Cyrillic, or the accents of DOS and the old Mac OS. */
static bool could_be_western(const char *bytes, size_t len)
{
    size_t high = 0, in_utf8 = 0, in_long_runs = 0;
    for (size_t i = 0; i < len;) {
        size_t run = 0;
        while (i + run < len && bytes[i + run] & 0x80)
            run++;
        if (run && i && islower((unsigned char)bytes[i - 1]) &&
            strchr("\x82\x83\x87\x88\x89\x8a\x8e\x9f", bytes[i]))
            return false;
        high += run;
        in_utf8 += run && text_valid_utf8_len(bytes + i, run) == run ? run : 0;
        in_long_runs += run >= 4 ? run : 0;
        i += run + 1;
    }
    return 2 * in_utf8 <= high && 2 * in_long_runs <= high;
}

static enum smc_err convert(const char *bytes, size_t len, const char *charset, struct writer *out,
                            struct fault *fault)
{
    if (strcasecmp(charset, "UTF-8") == 0 && text_valid_utf8_len(bytes, len) == len) {
        writer_bytes(out, bytes, len);
        return SMC_OK;
    }
    /* A slash would bring in iconv's options, which drop or replace characters. */
    iconv_t converter = strchr(charset, '/') ? (iconv_t)-1 : iconv_open("UTF-8", charset);
    if (converter == (iconv_t)-1)
        return fault_set(fault, SMC_ERR_UNSUPPORTED, NULL, "unknown charset \"%.40s\"", charset);
    char *in = (char *)bytes;
    bool good = true;
    while (len && good) {
        char block[4096], *end = block;
        size_t room = sizeof block;
        good = iconv(converter, &in, &len, &end, &room) != (size_t)-1 || errno == E2BIG;
        writer_bytes(out, block, sizeof block - room);
    }
    iconv_close(converter);
    if (!good || text_valid_utf8_len(writer_string(out), out->len) < out->len)
        return fault_set(fault, SMC_ERR_INVALID, NULL, "line %zu is not valid %s: " ADVICE,
                         line_of(out->bytes, out->len), charset);
    return SMC_OK;
}

static enum smc_err choose_charset(const char *bytes, size_t len, const char **charset,
                                   struct fault *fault)
{
    const char *marked = marked_charset(bytes, len);
    if (marked) {
        *charset = marked;
    } else if (*charset && **charset) {
        /* As browsers do: files labelled Latin-1 use Windows' € and curly quotes. */
        if (strcasecmp(*charset, "iso-8859-1") == 0 || strcasecmp(*charset, "latin1") == 0)
            *charset = "Windows-1252";
    } else {
        size_t valid = text_valid_utf8_len(bytes, len);
        if (valid < len && !could_be_western(bytes, len))
            return fault_set(fault, SMC_ERR_INVALID, NULL,
                             "line %zu is not valid UTF-8, and the file's encoding does not look "
                             "like Windows-1252 either: " ADVICE,
                             line_of(bytes, valid));
        *charset = valid == len ? "UTF-8" : "Windows-1252";
    }
    return SMC_OK;
}

enum smc_err csv_decode(const char *bytes, size_t len, const char *charset, struct writer *out,
                        struct fault *fault)
{
    if (starts_with(bytes, len, "PK\3\4", 4) || starts_with(bytes, len, "\xd0\xcf\x11\xe0", 4))
        return fault_set(fault, SMC_ERR_UNSUPPORTED, NULL,
                         "this is a workbook or an archive: save the sheet as CSV");
    enum smc_err err = choose_charset(bytes, len, &charset, fault);
    if (err == SMC_OK)
        err = convert(bytes, len, charset, out, fault);
    if (err != SMC_OK)
        return err;

    char *text = writer_string(out);
    if (strlen(text) < out->len)
        return fault_set(fault, SMC_ERR_INVALID, NULL, "line %zu holds a NUL: this is not text",
                         line_of(text, strlen(text)));
    size_t mark_len = 0;
    while (text_starts_with(text + mark_len, "\xef\xbb\xbf"))
        mark_len += 3;
    out->len -= mark_len;
    if (mark_len)
        memmove(text, text + mark_len, out->len);
    if (out->len && text[out->len - 1] == '\x1a') /* the end-of-file mark of DOS */
        out->len--;
    return SMC_OK;
}
