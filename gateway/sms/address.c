#include "gateway/sms/address.h"

#include "gateway/base/text.h"
#include "gateway/sms/gsm7.h"
#include "gateway/sms/unicode.h"

enum { TYPE_OF_NUMBER = 0x70, FILLER = 0x0f, VALUE_OCTETS_MAX = ADDRESS_DIGITS_MAX / 2 };

static const char DIGITS[] = "0123456789*#abc"; /* 9.1.2.3 */

bool address_is(const struct address *address, uint8_t type)
{
    return (address->type & TYPE_OF_NUMBER) == (type & TYPE_OF_NUMBER);
}

char *address_format(const struct address *address, char out[ADDRESS_TEXT_SIZE + 1])
{
    text_format(out, ADDRESS_TEXT_SIZE + 1, "%s%s",
                address_is(address, ADDRESS_INTERNATIONAL) ? "+" : "", address->text);
    return out;
}

static void decode_name(struct address *out, const uint8_t *value, size_t semi_octets)
{
    uint8_t septets[ADDRESS_NAME_SEPTETS_MAX];
    size_t count = semi_octets * 4 / 7;
    gsm7_unpack(value, 0, count, septets);
    /* Senders that count whole octets make the padding of a 7-letter name look like an eighth. */
    if (count == 8 && (septets[7] == 0 || septets[7] == '\r'))
        count--;
    struct writer text = WRITER_OVER(out->text, sizeof out->text);
    gsm7_to_utf8(septets, count, &text);
    writer_string(&text);
}

static enum smc_err decode_value(struct address *out, struct reader *in, size_t semi_octets,
                                 const char *field, struct fault *fault)
{
    struct reader value;
    if (semi_octets > ADDRESS_DIGITS_MAX)
        return fault_set(fault, SMC_ERR_TOO_LONG, field,
                         "the address length says %zu digits, and the most is %d", semi_octets,
                         ADDRESS_DIGITS_MAX);
    *out = (struct address){ 0 };
    if (!reader_u8(in, &out->type) || !reader_take(in, (semi_octets + 1) / 2, &value))
        return fault_set(fault, SMC_ERR_TRUNCATED, field,
                         "the PDU ends inside an address of %zu digits", semi_octets);
    if (address_is(out, ADDRESS_ALPHANUMERIC)) {
        decode_name(out, value.next, semi_octets);
        return SMC_OK;
    }
    for (size_t i = 0; i < semi_octets; i++) {
        unsigned digit = value.next[i / 2] >> (i % 2 * 4) & 0x0f;
        if (digit == FILLER && i + 1 < semi_octets)
            return fault_set(fault, SMC_ERR_INVALID, field,
                             "digit %zu of the address is the filler F", i + 1);
        out->text[i] = DIGITS[digit]; /* a filler that the length counts gives the NUL */
    }
    return SMC_OK;
}

enum smc_err address_decode(struct address *out, struct reader *in, const char *field,
                            struct fault *fault)
{
    uint8_t semi_octets;
    if (!reader_u8(in, &semi_octets))
        return fault_set(fault, SMC_ERR_TRUNCATED, field, "the PDU ends before the address");
    return decode_value(out, in, semi_octets, field, fault);
}

enum smc_err address_decode_centre(struct address *out, struct reader *in, struct fault *fault)
{
    uint8_t octets;
    if (!reader_u8(in, &octets))
        return fault_set(fault, SMC_ERR_TRUNCATED, "SCA", "the PDU is empty");
    if (octets)
        return decode_value(out, in, (octets - 1U) * 2, "SCA", fault);
    *out = (struct address){ .type = ADDRESS_UNKNOWN };
    return SMC_OK;
}

struct encoded {
    size_t semi_octets;
    uint8_t value[VALUE_OCTETS_MAX];
};

/* A name has no UCS-2 to fall back on, so it may hold a ç wherever septet 09 reads as one. */
static bool name_to_septets(const char *name, struct writer *septets)
{
    struct reader rest = { (const uint8_t *)name, strlen(name) };
    for (uint32_t character; unicode_read(&rest, &character);)
        if (!gsm7_from_char(character == U'ç' ? U'Ç' : character, septets))
            return false;
    char again[ADDRESS_TEXT_SIZE];
    struct writer text = WRITER_OVER(again, sizeof again);
    gsm7_to_utf8(septets->bytes, septets->len, &text);
    return septets->overflowed || text_equal(writer_string(&text), name);
}

static enum smc_err encode_name(struct encoded *out, const char *name, const char *field,
                                struct fault *fault)
{
    uint8_t bytes[ADDRESS_NAME_SEPTETS_MAX];
    struct writer septets = WRITER_OVER(bytes, sizeof bytes);
    if (!name_to_septets(name, &septets))
        return fault_set(fault, SMC_ERR_INVALID, field,
                         "the name \"%s\" has a character outside the GSM alphabet", name);
    if (septets.overflowed)
        return fault_set(fault, SMC_ERR_TOO_LONG, field,
                         "the name \"%s\" is longer than %d GSM characters", name,
                         ADDRESS_NAME_SEPTETS_MAX);
    gsm7_pack(bytes, septets.len, 0, out->value);
    out->semi_octets = (septets.len * 7 + 3) / 4;
    return SMC_OK;
}

static enum smc_err encode_value(struct encoded *out, const struct address *address,
                                 const char *field, struct fault *fault)
{
    *out = (struct encoded){ .semi_octets = strlen(address->text) };
    if (address_is(address, ADDRESS_ALPHANUMERIC))
        return encode_name(out, address->text, field, fault);
    if (out->semi_octets > ADDRESS_DIGITS_MAX)
        return fault_set(fault, SMC_ERR_TOO_LONG, field, "\"%s\" has more than %d digits",
                         address->text, ADDRESS_DIGITS_MAX);
    for (size_t i = 0; i < out->semi_octets; i++) {
        const char *digit = strchr(DIGITS, address->text[i]);
        if (!digit)
            return fault_set(fault, SMC_ERR_INVALID, field, "\"%s\" is not a number",
                             address->text);
        out->value[i / 2] |= (uint8_t)((digit - DIGITS) << (i % 2 * 4));
    }
    if (out->semi_octets % 2)
        out->value[out->semi_octets / 2] |= FILLER << 4;
    return SMC_OK;
}

enum smc_err address_encode(const struct address *address, struct writer *out, const char *field,
                            struct fault *fault)
{
    struct encoded encoded;
    enum smc_err err = encode_value(&encoded, address, field, fault);
    if (err)
        return err;
    writer_u8(out, (uint8_t)encoded.semi_octets);
    writer_u8(out, address->type | 0x80);
    writer_bytes(out, encoded.value, (encoded.semi_octets + 1) / 2);
    return SMC_OK;
}

enum smc_err address_encode_centre(const struct address *address, struct writer *out,
                                   struct fault *fault)
{
    if (!address->text[0]) {
        writer_u8(out, 0);
        return SMC_OK;
    }
    size_t start = out->len;
    enum smc_err err = address_encode(address, out, "SCA", fault);
    if (!err && !out->overflowed)
        out->bytes[start] = (uint8_t)(out->len - start - 1);
    return err;
}
