/* translate_out.c - the PDUs that carry our messages, and what their responses mean. */
#include "gateway/base/hex.h"
#include "gateway/base/text.h"
#include "northbound/smpp/translate.h"

enum { NETWORK_GSM = 3, SHORT_MESSAGE_MAX = 160 };

static struct pdu_address address_of(const char *number)
{
    struct pdu_address address = { .ton = TON_Unknown, .npi = NPI_Unknown };
    const char *digits = number + (*number == '+');
    if (digits[strspn(digits, "0123456789")]) {
        address.ton = TON_Alphanumeric;
        content_to_latin1((struct reader){ (const uint8_t *)number, strlen(number) },
                          &WRITER_OVER(address.text, sizeof address.text - 1));
    } else if (*number) {
        address.ton = *number == '+' ? TON_International : TON_Unknown;
        address.npi = NPI_ISDN_E163_E164;
        TEXT_COPY(address.text, digits);
    }
    return address;
}

bool translate_awaits_receipt(const struct smpp_peer *peer, const struct message *message)
{
    return peer->await_receipts && message->kind != KIND_RECEIPT && message->kind != KIND_FORWARD;
}

int translate_reference(const struct message *message, size_t part)
{
    /* An odd step visits every value before any repeats, and leaves room for the parts. */
    return (uint16_t)((uint64_t)message->seq * 257 + part);
}

static void write_receipt_tlvs(const struct receipt_fields *receipt, struct writer *tlvs)
{
    const uint8_t state = (uint8_t)receipt->state;
    const uint8_t error[] = { NETWORK_GSM, 0, (uint8_t)receipt->error };
    pdu_write_tlv(tlvs, TLVID_receipted_message_id, receipt->id, strlen(receipt->id) + 1);
    pdu_write_tlv(tlvs, TLVID_message_state, &state, sizeof state);
    pdu_write_tlv(tlvs, TLVID_network_error_code, error, sizeof error);
}

static void write_message_tlvs(const struct smpp_peer *peer, const struct message *message,
                               size_t part, struct writer *tlvs)
{
    const char *vendor = message_extra_text(message, EXTRA_SMPP_TLVS);
    int reference = translate_reference(message, part);
    /* deliver_sm_resp has no id to give, so an account's receipt can name this instead. */
    if (!peer->who.is_link && translate_awaits_receipt(peer, message))
        pdu_write_tlv(tlvs, TLVID_user_message_reference,
                      (uint8_t[]){ (uint8_t)(reference >> 8), (uint8_t)reference }, 2);
    if (vendor)
        hex_decode(vendor, tlvs, NULL);
}

static struct pdu envelope_of(const struct smpp_peer *peer, bool has_tlvs,
                              const struct message *message)
{
    bool is_receipt = message->kind == KIND_RECEIPT;
    struct pdu pdu = {
        .command = peer->data_sm && has_tlvs ? DATA_SM
                   : peer->who.is_link       ? SUBMIT_SM
                                             : DELIVER_SM,
        .source = address_of(is_receipt ? message->recipient : message->sender),
        .destination = address_of(is_receipt ? message->sender : message->recipient),
        .esm_class = is_receipt ? SMPP34_DELIVERY_RECEIPT : 0,
        .protocol_id = message->pid,
        .registered_delivery = translate_awaits_receipt(peer, message),
    };
    return pdu;
}

static void write_validity(int64_t expires_ms, int64_t now_ms, struct pdu *pdu, struct writer *tlvs)
{
    uint8_t seconds[4];
    int64_t left_s = (expires_ms - now_ms) / 1000;
    writer_be32(&WRITER_OVER(seconds, sizeof seconds), left_s > 0 ? (uint32_t)left_s : 1);
    if (pdu->command == DATA_SM)
        pdu_write_tlv(tlvs, TLVID_qos_time_to_live, seconds, sizeof seconds);
    else
        pdu_format_time(expires_ms, pdu->validity);
}

void translate_part(const struct smpp_peer *peer, uint8_t version, const struct message *message,
                    size_t part, int64_t now_ms, struct pdu *out, struct writer *storage)
{
    struct receipt_fields receipt;
    struct writer octets = { 0 };
    bool is_receipt = receipt_read_fields(message, &receipt), has_tlvs = version >= SMPP_VERSION;
    *out = envelope_of(peer, has_tlvs, message);
    content_encode(&message->body.parts[part], is_receipt ? SMPP_GSM : peer->alphabet, out,
                   &octets);

    bool as_payload = out->command == DATA_SM || octets.len > SHORT_MESSAGE_MAX;
    size_t short_len = as_payload ? 0 : octets.len;
    storage->len = 0;
    if (as_payload)
        pdu_write_tlv(storage, TLVID_message_payload, octets.bytes, octets.len);
    else
        writer_bytes(storage, octets.bytes, octets.len);
    writer_free(&octets);
    if (has_tlvs && is_receipt)
        write_receipt_tlvs(&receipt, storage);
    else if (has_tlvs)
        write_message_tlvs(peer, message, part, storage);
    if (now_ms)
        write_validity(message->expires_ms, now_ms, out, storage);
    out->tlvs = (struct reader){ storage->bytes, storage->len };
    reader_take(&out->tlvs, short_len, &out->short_message);
}

enum cause translate_refusal(uint32_t status)
{
    switch (status) {
    case ESME_RTHROTTLED:
    case ESME_RMSGQFUL:
        return CAUSE_POSTPONED;
    case ESME_RINVDSTADR:
    case ESME_RINVDSTTON:
    case ESME_RINVDSTNPI:
        return CAUSE_UNASSIGNED;
    case ESME_RX_P_APPN:
    case ESME_RX_R_APPN:
    case ESME_RINVMSGLEN:
    case ESME_RINVSRCADR:
    case ESME_RINVSRCTON:
    case ESME_RINVSRCNPI:
    case ESME_RINVESMCLASS:
    case ESME_RINVEXPIRY:
        return CAUSE_INCOMPATIBLE;
    default:
        return CAUSE_NETWORK;
    }
}

/* We never give a schedule_delivery_time, so a complaint of that is about the other time. */
bool translate_refuses_validity(const struct smpp_peer *peer, uint32_t status)
{
    return status == ESME_RINVEXPIRY || status == ESME_RINVSCHED ||
           (peer->data_sm && (status == ESME_ROPTPARNOTALLWD || status == ESME_RINVOPTPARAMVAL));
}
