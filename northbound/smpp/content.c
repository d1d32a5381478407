#include "northbound/smpp/content.h"

#include "gateway/sms/gsm7.h"
#include "gateway/sms/unicode.h"

enum coding { /* 5.2.19; from CODING_FIRST_GSM on, it is a TP-DCS */
              CODING_DEFAULT = 0,
              CODING_IA5 = 1,
              CODING_OCTETS_TDMA = 2,
              CODING_LATIN1 = 3,
              CODING_OCTETS = 4,
              CODING_UCS2 = 8,
              CODING_FIRST_GSM = 0x10,
};
enum { VERSION_5 = 0x50, ASCII_DELETE = 0x7f };

/* What a PDU holds, as body_from_payload takes it. */
struct draft {
    uint8_t dcs;
    struct writer header;
    struct reader payload;
    struct writer converted; /* holds the payload, when that is not the PDU's own octets */
};

static void use_converted(struct draft *draft)
{
    draft->payload = (struct reader){ draft->converted.bytes, draft->converted.len };
}

static bool names_tables(const struct draft *draft)
{
    return national_is_used(
        header_tables((struct reader){ draft->header.bytes, draft->header.len }));
}

/* Septets of the default alphabet would be misread under a header that names other tables. */
static void read_latin1(struct draft *draft)
{
    struct writer utf8 = { 0 };
    latin1_to_utf8(draft->payload.next, draft->payload.left, &utf8);
    const char *text = writer_string(&utf8);
    if (names_tables(draft) || !gsm7_from_utf8(text, utf8.len, &draft->converted)) {
        ucs2_from_utf8(text, utf8.len, &draft->converted);
        draft->dcs = dcs_as_ucs2(draft->dcs);
    }
    writer_free(&utf8);
    use_converted(draft);
}

/* SMPP counts octets, so seven spare bits look like one more character: a zero, or the carriage
 * return of TS 23.038 6.1.2.3.1. */
static void read_packed(struct draft *draft, struct reader whole)
{
    size_t first = gsm7_septets_over(whole.left - draft->payload.left);
    size_t count = whole.left * 8 / 7;
    for (size_t at = first; at < count; at++) {
        uint8_t septet;
        gsm7_unpack(whole.next, at, 1, &septet);
        if (at + 1 < count || whole.left % 7 != 0 || (septet != 0 && septet != '\r'))
            writer_u8(&draft->converted, septet);
    }
    use_converted(draft);
}

static bool has_high_bit(struct reader octets)
{
    for (size_t i = 0; i < octets.left; i++)
        if (octets.next[i] & 0x80)
            return true;
    return false;
}

/* Some clients send the GSM alphabet as IA5. Its accents are ASCII's control codes, and ASCII's
 * @, $ and _ are its rarest signs. With no such clue, we go by the version that they bind with. */
static bool ia5_is_gsm(struct reader octets, const struct dialect *dialect)
{
    if (dialect->ia5 != SMPP_IA5_AUTO)
        return dialect->ia5 == SMPP_IA5_GSM;
    bool likely = dialect->version >= VERSION_5;
    for (uint8_t c; reader_u8(&octets, &c);) {
        if (c == ASCII_DELETE || (c < ' ' && c != '\n' && c != '\r' && c != '\t'))
            return true;
        if (c == '@' || c == '$' || c == '_')
            likely = false;
    }
    return likely;
}

static enum smc_err read_payload(const struct pdu *pdu, const struct dialect *dialect,
                                 struct draft *draft, struct fault *fault)
{
    uint8_t coding = pdu->data_coding;
    enum smpp_alphabet alphabet = dialect->alphabet;
    if (coding == CODING_IA5)
        alphabet = ia5_is_gsm(draft->payload, dialect) ? SMPP_GSM : SMPP_LATIN1;
    else if (coding == CODING_LATIN1)
        alphabet = SMPP_LATIN1;
    else if (coding == CODING_OCTETS || coding == CODING_OCTETS_TDMA)
        draft->dcs = DCS_8BIT;
    else if (coding == CODING_DEFAULT || coding == CODING_UCS2 || coding >= CODING_FIRST_GSM)
        draft->dcs = coding;
    else
        return fault_set(fault, SMC_ERR_UNSUPPORTED, "data_coding",
                         "data_coding %u is not supported; use 0, 1, 3, 4 or 8", coding);

    if (dcs_alphabet(draft->dcs) != ALPHABET_GSM7)
        return SMC_OK;
    /* Only septets have tables, whatever the peer's usual alphabet. */
    if (alphabet == SMPP_LATIN1 && coding != CODING_LATIN1 && names_tables(draft))
        alphabet = SMPP_GSM;
    if (alphabet == SMPP_GSM_PACKED)
        read_packed(draft, pdu_content(pdu));
    else if (alphabet == SMPP_LATIN1 || has_high_bit(draft->payload))
        read_latin1(draft);
    return SMC_OK;
}

static enum smc_err read_header(const struct pdu *pdu, struct draft *draft, struct fault *fault)
{
    struct reader elements, value;
    if (!(pdu->esm_class & SMPP34_UDHI_IND))
        return SMC_OK;
    if (!reader_lv(&draft->payload, &elements))
        return fault_set(fault, SMC_ERR_INVALID, "esm_class",
                         "a header is announced, but the message is shorter than it");
    writer_bytes(&draft->header, elements.next, elements.left);
    for (uint8_t id; elements.left;)
        if (!header_next(&elements, &id, &value))
            return fault_set(fault, SMC_ERR_INVALID, "esm_class",
                             "an element overruns the header that is announced");
    return SMC_OK;
}

static struct concatenation place_in(const struct writer *header)
{
    struct user_data probe;
    struct concatenation place;
    bool found = !user_data_build(&probe, DCS_8BIT, header->bytes, header->len, NULL, 0, NULL) &&
                 user_data_concatenation(&probe, &place);
    return found ? place : (struct concatenation){ 0 };
}

/* The TLVs that stand for elements of the header. */
static enum smc_err read_header_tlvs(const struct pdu *pdu, struct writer *header,
                                     struct fault *fault)
{
    int reference = pdu_tlv_number(pdu, TLVID_sar_msg_ref_num);
    int total = pdu_tlv_number(pdu, TLVID_sar_total_segments);
    int index = pdu_tlv_number(pdu, TLVID_sar_segment_seqnum);
    int port = pdu_tlv_number(pdu, TLVID_destination_port);
    int source_port = pdu_tlv_number(pdu, TLVID_source_port);
    if (port > 0 && header->len == 0) {
        writer_bytes(header, (uint8_t[]){ HEADER_WIDE_PORTS, 4 }, 2);
        writer_be16(header, (uint16_t)port);
        writer_be16(header, source_port < 0 ? 0 : (uint16_t)source_port);
    }
    /* 5.3.2.22: unless all three are there, they are ignored. */
    if (reference < 0 || total < 0 || index < 0 || place_in(header).total)
        return SMC_OK;
    if (index == 0 || index > total || total > BODY_PARTS_MAX)
        return fault_set(fault, SMC_ERR_INVALID, "tlv", "there can be no segment %d of %d", index,
                         total);
    if (total > 1)
        header_add_concatenation(header, &(struct concatenation){ (uint16_t)reference,
                                                                  reference > UINT8_MAX,
                                                                  (uint8_t)total, (uint8_t)index });
    return SMC_OK;
}

/* Gives each piece the part's own header back, in place of the one that splitting made. */
static void restore_header(const struct draft *draft, struct body *pieces)
{
    for (struct user_data *piece = pieces->parts; piece < pieces->parts + pieces->count; piece++) {
        uint8_t units[USER_DATA_SEPTETS_MAX];
        struct writer payload = WRITER_OVER(units, sizeof units);
        user_data_payload(piece, &payload);
        user_data_build(piece, draft->dcs, draft->header.bytes, draft->header.len, units,
                        payload.len, NULL);
    }
}

static enum smc_err make_body(const struct draft *draft, uint16_t reference, struct body *out,
                              struct fault *fault)
{
    enum smc_err err = body_from_payload(out, draft->dcs, draft->header.bytes, draft->header.len,
                                         draft->payload.next, draft->payload.left,
                                         &(struct body_options){ .reference = reference }, fault);
    size_t total = err || out->count == 1 ? 0 : place_in(&draft->header).total;
    if (total == 0)
        return err;
    if (total == 1 || total * out->count > BODY_PARTS_MAX) {
        body_free(out);
        return fault_set(fault, SMC_ERR_TOO_LONG, "text", "too long for one part of %zu", total);
    }
    restore_header(draft, out);
    return SMC_OK;
}

enum smc_err content_decode(const struct pdu *pdu, const struct dialect *dialect,
                            uint16_t reference, struct body *out, struct fault *fault)
{
    struct draft draft = { .payload = pdu_content(pdu) };
    if (pdu->short_message.left && draft.payload.next != pdu->short_message.next)
        return fault_set(fault, SMC_ERR_INVALID, "tlv",
                         "there is both a short_message and a message_payload");
    enum smc_err err = read_header(pdu, &draft, fault);
    if (!err)
        err = read_header_tlvs(pdu, &draft.header, fault);
    if (!err)
        err = read_payload(pdu, dialect, &draft, fault);
    if (!err)
        err = make_body(&draft, reference, out, fault);
    writer_free(&draft.header);
    writer_free(&draft.converted);
    return err;
}

bool content_to_latin1(struct reader utf8, struct writer *out)
{
    bool exact = true;
    for (uint32_t c; unicode_read(&utf8, &c);) {
        writer_u8(out, c <= UINT8_MAX ? (uint8_t)c : '?');
        exact &= c <= UINT8_MAX;
    }
    return exact;
}

/* Returns the data_coding, which is UCS-2's if the text has such as the euro sign. */
static uint8_t write_latin1(const struct user_data *part, uint8_t coding, struct writer *octets)
{
    struct writer utf8 = { 0 };
    size_t start = octets->len;
    user_data_text(part, &utf8);
    const char *text = writer_string(&utf8);
    if (!content_to_latin1((struct reader){ utf8.bytes, utf8.len }, octets)) {
        octets->len = start;
        ucs2_from_utf8(text, utf8.len, octets);
        coding = dcs_as_ucs2(coding);
    }
    writer_free(&utf8);
    return coding;
}

static bool is_plain_gsm(const struct user_data *part)
{
    struct reader header = user_data_header(part), value;
    for (uint8_t id; header_next(&header, &id, &value);)
        if (id != HEADER_CONCATENATION && id != HEADER_WIDE_CONCATENATION)
            return false;
    return dcs_alphabet(part->dcs) == ALPHABET_GSM7;
}

void content_fit(struct body *body, enum smpp_alphabet alphabet, uint16_t reference)
{
    if (alphabet != SMPP_LATIN1 || body->count == 0 || !body_is_complete(body))
        return;
    body_drop_tables(body);
    for (size_t i = 0; i < body->count; i++)
        if (!is_plain_gsm(&body->parts[i]))
            return;

    struct writer utf8 = { 0 }, latin1 = { 0 }, ucs2 = { 0 };
    struct body fitted = { 0 };
    body_text(body, &utf8);
    const char *text = writer_string(&utf8);
    if (!content_to_latin1((struct reader){ utf8.bytes, utf8.len }, &latin1)) {
        ucs2_from_utf8(text, utf8.len, &ucs2);
        if (!body_from_payload(&fitted, dcs_as_ucs2(body->parts[0].dcs), NULL, 0, ucs2.bytes,
                               ucs2.len, &(struct body_options){ .reference = reference }, NULL)) {
            body_free(body);
            *body = fitted;
        }
    }
    writer_free(&utf8);
    writer_free(&latin1);
    writer_free(&ucs2);
}

/* Where a TP-DCS only names its alphabet, SMPP gives most of the values other meanings. */
static uint8_t coding_of(uint8_t dcs)
{
    static const uint8_t plain[] = { [ALPHABET_GSM7] = CODING_DEFAULT,
                                     [ALPHABET_8BIT] = CODING_OCTETS,
                                     [ALPHABET_UCS2] = CODING_UCS2 };
    return dcs < CODING_FIRST_GSM ? plain[dcs_alphabet(dcs)] : dcs;
}

void content_encode(const struct user_data *part, enum smpp_alphabet alphabet, struct pdu *pdu,
                    struct writer *octets)
{
    bool is_gsm = dcs_alphabet(part->dcs) == ALPHABET_GSM7;
    pdu->data_coding = coding_of(part->dcs);
    if (part->has_header)
        pdu->esm_class |= SMPP34_UDHI_IND;
    if (!is_gsm || alphabet == SMPP_GSM_PACKED) {
        writer_bytes(octets, part->bytes, part->len);
        if (is_gsm && part->udl % 8 == 7)
            octets->bytes[octets->len - 1] = (part->bytes[part->len - 1] & 1) | '\r' << 1;
        return;
    }
    if (part->has_header)
        writer_bytes(octets, part->bytes, 1 + user_data_header(part).left);
    if (alphabet == SMPP_LATIN1 && !national_is_used(user_data_tables(part)))
        pdu->data_coding = write_latin1(part, pdu->data_coding, octets);
    else
        user_data_payload(part, octets);
}
