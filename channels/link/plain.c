#include "channels/link/plain.h"

#include <time.h>

#include "gateway/base/calendar.h"
#include "gateway/base/text.h"
#include "gateway/sms/unicode.h"

enum { TIME_TEXT_SIZE = 32, ADDRESS_LEN_MAX = 20 };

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
        err =
            charset_encode_each(charset, utf8, text.len, &characters, &out->transliterated, fault);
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
    enum smc_err err = charset_decode(charset, bytes, &text, fault);
    const char *utf8 = writer_string(&text);
    if (err == SMC_OK)
        err = body_from_text(out, utf8, text.len, &(struct body_options){ .reference = reference },
                             fault);
    writer_free(&text);
    return err;
}

void plain_write_sender(const struct address *sender, size_t max, struct writer *out)
{
    char text[ADDRESS_TEXT_SIZE + 1];
    address_format(sender, text);
    struct reader rest = { (const uint8_t *)text, strlen(text) };
    struct writer ascii = { 0 };
    const uint8_t *start = rest.next;
    for (uint32_t character; unicode_read(&rest, &character); start = rest.next) {
        char one[8];
        TEXT_FORMAT(one, "%.*s", (int)(rest.next - start), (const char *)start);
        if (character < ' ' || charset_encode("ASCII", one, &ascii, NULL) != SMC_OK)
            writer_u8(&ascii, '?');
    }
    if (ascii.len <= max || address_is(sender, ADDRESS_ALPHANUMERIC))
        writer_bytes(out, ascii.bytes, ascii.len < max ? ascii.len : max);
    writer_free(&ascii);
}

enum smc_err plain_write_recipient(const struct address *address, size_t max, struct writer *out,
                                   struct fault *fault)
{
    char text[ADDRESS_TEXT_SIZE + 1];
    size_t start = out->len;
    enum smc_err err = charset_encode("ASCII", address_format(address, text), out, fault);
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
    if (!printable || (numeric ? strlen(digits) : len) > ADDRESS_LEN_MAX)
        return fault_set(fault, SMC_ERR_INVALID, NULL, "an address is neither a number nor a name");
    out->type = !numeric        ? ADDRESS_ALPHANUMERIC
                : digits > text ? ADDRESS_INTERNATIONAL
                                : ADDRESS_UNKNOWN;
    TEXT_COPY(out->text, numeric ? digits : text);
    return SMC_OK;
}

void plain_write_time(struct timestamp stamp, enum plain_time form, struct writer *out)
{
    struct tm t = calendar_date(stamp.unix_s + stamp.utc_offset_s);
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
    return (struct timestamp){ .unix_s = calendar_seconds(&t) };
}
