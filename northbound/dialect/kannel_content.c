#include "northbound/dialect/kannel_content.h"

#include <strings.h>

#include "gateway/base/json_member.h"
#include "gateway/base/text.h"
#include "gateway/model/message.h"
#include "gateway/sms/charset.h"
#include "gateway/sms/gsm7.h"
#include "gateway/sms/unicode.h"
#include "northbound/smpp/content.h"

static struct reader octets_of(const json_t *parameters, const char *name)
{
    const json_t *value = json_object_get(parameters, name);
    return (struct reader){ (const uint8_t *)json_string_value(value), json_string_length(value) };
}

/* TS 23.038 clause 4. Kannel's mwi is 0 to 3 to light a lamp, and 4 to 7 to put it out. */
static uint8_t dcs_of(struct kannel_coding asked, enum alphabet alphabet, bool has_text)
{
    if (asked.mwi >= 4)
        return (uint8_t)(0xc0 | (asked.mwi & 3));
    if (asked.mwi >= 0)
        return (uint8_t)((!has_text ? 0xc8 : alphabet == ALPHABET_UCS2 ? 0xe8 : 0xd8) | asked.mwi);
    if (asked.alt_dcs == 1 && alphabet != ALPHABET_UCS2 && asked.compress != 1)
        return (uint8_t)(0xf0 | alphabet << 2 | (asked.mclass < 0 ? 1 : asked.mclass));
    return (uint8_t)((asked.compress == 1 ? 0x20 : 0) | alphabet << 2 |
                     (asked.mclass < 0 ? 0 : 0x10 | asked.mclass));
}

static bool decode_text(const json_t *parameters, enum alphabet alphabet, struct writer *utf8)
{
    const char *charset = json_member_text(parameters, "charset");
    struct reader text = octets_of(parameters, "text");
    if (!*charset || strcasecmp(charset, "UCS-2") == 0 || strcasecmp(charset, "UCS2") == 0)
        charset = alphabet == ALPHABET_UCS2 || *charset ? "UTF-16BE" : "UTF-8";
    return !strchr(charset, '/') &&
           (!text.left || charset_decode(charset, text, utf8, NULL) == SMC_OK);
}

/* Where Kannel would put a question mark for a character that the GSM alphabet lacks, the text
 * goes as UCS-2 instead. */
static bool write_payload(const json_t *parameters, enum alphabet *alphabet, struct writer *out)
{
    struct writer utf8 = { 0 };
    bool readable = true;
    if (*alphabet == ALPHABET_8BIT) {
        struct reader data = octets_of(parameters, "text");
        writer_bytes(out, data.next, data.left);
    } else if ((readable = decode_text(parameters, *alphabet, &utf8))) {
        const char *text = writer_string(&utf8);
        if (*alphabet == ALPHABET_UCS2 || !gsm7_from_utf8(text, utf8.len, out)) {
            *alphabet = ALPHABET_UCS2;
            ucs2_from_utf8(text, utf8.len, out);
        }
    }
    writer_free(&utf8);
    return readable;
}

/* The parameters mirror a submit_sm, so SMPP's reader makes the body. */
enum smc_err kannel_read_content(const json_t *parameters, struct kannel_coding coding,
                                 struct body *out, struct fault *fault)
{
    struct reader header = octets_of(parameters, "udh");
    if (header.left && header.left != header.next[0] + 1u)
        return fault_set(fault, SMC_ERR_INVALID, KANNEL_WORDING, "UDH field misformed, rejected");
    enum alphabet alphabet = coding.coding >= 0 ? (enum alphabet)coding.coding
                             : header.left      ? ALPHABET_8BIT
                                                : ALPHABET_GSM7;
    struct writer octets = { 0 };
    writer_bytes(&octets, header.next, header.left);
    enum smc_err err = write_payload(parameters, &alphabet, &octets)
                           ? SMC_OK
                           : fault_set(fault, SMC_ERR_INVALID, KANNEL_WORDING,
                                       "Charset or body misformed, rejected");
    const struct pdu pdu = { .esm_class = header.left ? SMPP34_UDHI_IND : 0,
                             .data_coding = dcs_of(coding, alphabet, octets.len > header.left),
                             .short_message = { (const uint8_t *)writer_string(&octets),
                                                octets.len } };
    if (!err)
        err = content_decode(&pdu, &(struct dialect){ .alphabet = SMPP_GSM },
                             message_next_reference(), out, fault);
    if (err && text_equal(fault->field, "esm_class"))
        fault_describe(fault, err, KANNEL_WORDING, "UDH field misformed, rejected");
    writer_free(&octets);
    return err;
}
