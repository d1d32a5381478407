/* translate_in.c - what a peer's PDUs ask for. */
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/service/accept/accept.h"
#include "gateway/sms/dialplan_address.h"
#include "gateway/sms/unicode.h"
#include "northbound/smpp/translate.h"

enum {
    VENDOR_TAG_FIRST = 0x1400,
    VENDOR_TAG_LAST = 0x3fff,
    VENDOR_BYTES_MAX = 4096,
    PRIORITY_MAX = 3,
    RECEIPT_WISH_MASK = 3,
};
static const char EXTRA_CODING[] = "smpp_data_coding"; /* where it is not the stored TP-DCS */

/* False when it had to be cut. */
static bool convert_address(const struct pdu_address *given, struct address *out)
{
    char utf8[2 * PDU_TEXT_SIZE] = "";
    size_t len = strlen(given->text);
    *out = (struct address){ .type = given->ton == TON_International ? ADDRESS_INTERNATIONAL
                                     : given->ton == TON_National    ? ADDRESS_NATIONAL
                                                                     : ADDRESS_UNKNOWN };
    if (text_valid_utf8_len(given->text, len) == len)
        TEXT_COPY(utf8, given->text);
    else
        latin1_to_utf8((const uint8_t *)given->text, len, &WRITER_OVER(utf8, sizeof utf8 - 1));
    /* Many clients send a name under whichever type of number they were set up with. */
    if (given->ton == TON_Alphanumeric || given->text[strspn(given->text, "+0123456789 ")])
        out->type = ADDRESS_ALPHANUMERIC;
    return TEXT_COPY(out->text, utf8);
}

static enum smc_err read_address(const struct config *config, const struct pdu_address *given,
                                 const char *field, struct number *out, struct fault *fault)
{
    struct address address;
    if (!convert_address(given, &address))
        return fault_set(fault, SMC_ERR_TOO_LONG, field, "the address is too long");
    return dialplan_from_address(&config->dialplan, &address, field, out, fault);
}

enum smc_err translate_sender(const struct config *config, const struct pdu_address *address,
                              struct number *out, struct fault *fault)
{
    *out = (struct number){ .box = BOX_NONE };
    return *address->text ? read_address(config, address, "from", out, fault) : SMC_OK;
}

enum smc_err translate_recipient(const struct config *config, const struct pdu_address *address,
                                 struct number *out, struct fault *fault)
{
    enum smc_err err = read_address(config, address, "to", out, fault);
    if (!err && dialplan_kind(&config->dialplan, out->text) == NUMBER_NAME)
        return fault_set(fault, SMC_ERR_INVALID, "to", "a name cannot receive messages");
    return err;
}

/* 5.3.2.9: seconds from when it may be sent. With a validity_period too, the earlier end holds. */
static void read_time_to_live(const struct pdu *pdu, int64_t now_ms, struct message *message)
{
    struct reader value;
    uint32_t seconds;
    if (!pdu_find_tlv(pdu, TLVID_qos_time_to_live, &value) || !reader_be32(&value, &seconds) ||
        seconds == 0)
        return;
    int64_t start_ms = message->send_at_ms > now_ms ? message->send_at_ms : now_ms;
    int64_t end_ms = start_ms + (int64_t)seconds * 1000;
    if (!*pdu->validity || end_ms < message->expires_ms)
        message->expires_ms = end_ms;
}

enum smc_err translate_terms(const struct pdu *pdu, int64_t now_ms, struct message *message,
                             struct fault *fault)
{
    /* 5.2.17; the last is version 5.0's. */
    static const enum report_wish wishes[] = { REPORT_NEVER, REPORT_ALWAYS, REPORT_ON_FAILURE,
                                               REPORT_ON_SUCCESS };
    message->report_wish = wishes[pdu->registered_delivery & RECEIPT_WISH_MASK];
    if (*pdu->schedule && !pdu_parse_time(pdu->schedule, now_ms, &message->send_at_ms))
        return fault_set(fault, SMC_ERR_INVALID, "send_at",
                         "schedule_delivery_time is not a time as YYMMDDhhmmsstnnp");
    if (*pdu->validity && !pdu_parse_time(pdu->validity, now_ms, &message->expires_ms))
        return fault_set(fault, SMC_ERR_INVALID, "validity_period",
                         "validity_period is not a time as YYMMDDhhmmsstnnp");
    read_time_to_live(pdu, now_ms, message);
    if (message->expires_ms &&
        (message->expires_ms <= now_ms || message->expires_ms <= message->send_at_ms))
        return fault_set(fault, SMC_ERR_INVALID, "validity_period",
                         "validity_period ends before the message can be sent");
    return SMC_OK;
}

static enum smc_err keep_vendor_tlvs(const struct pdu *pdu, struct message *message,
                                     struct fault *fault)
{
    struct writer hex = { 0 };
    struct reader rest = pdu->tlvs, value;
    for (uint16_t tag; pdu_next_tlv(&rest, &tag, &value);)
        if (tag >= VENDOR_TAG_FIRST && tag <= VENDOR_TAG_LAST) {
            writer_format(&hex, "%04x%04zx", tag, value.left);
            writer_hex(&hex, value.next, value.left);
        }
    size_t len = hex.len / 2;
    if (len)
        message_set_extra(message, EXTRA_SMPP_TLVS, json_string(writer_string(&hex)));
    writer_free(&hex);
    if (len > VENDOR_BYTES_MAX)
        return fault_set(fault, SMC_ERR_TOO_LONG, "tlv", "vendor TLVs of more than %d octets",
                         VENDOR_BYTES_MAX);
    return SMC_OK;
}

static enum smc_err check_flags(const struct pdu *pdu, struct fault *fault)
{
    if (pdu->priority > PRIORITY_MAX)
        return fault_set(fault, SMC_ERR_INVALID, "priority_flag", "priority_flag is above 3");
    if (pdu->default_message && !pdu_content(pdu).left)
        return fault_set(fault, SMC_ERR_UNSUPPORTED, "sm_default_msg_id",
                         "there are no canned messages");
    return SMC_OK;
}

static enum smc_err read_envelope(const struct config *config, const struct pdu *pdu,
                                  bool is_relayed, int64_t now_ms, struct message *message,
                                  struct fault *fault)
{
    struct number sender;
    struct address address;
    enum smc_err err = translate_sender(config, &pdu->source, &sender, fault);
    if (err && !is_relayed)
        return err;
    if (err) {
        convert_address(&pdu->source, &address);
        sender = dialplan_from_network(&config->dialplan, &address);
    }
    TEXT_COPY(message->sender, sender.text);
    message->sender_box = sender.box;
    /* 4.6.1 has no use for the other fields in deliver_sm, whatever an SMSC leaves in them. */
    if (pdu->command == DELIVER_SM)
        return SMC_OK;
    message->priority = pdu->priority > 0;
    err = check_flags(pdu, fault);
    return err ? err : translate_terms(pdu, now_ms, message, fault);
}

enum smc_err translate_submission(const struct config *config, const struct pdu *pdu,
                                  const struct dialect *dialect, bool is_relayed, int64_t now_ms,
                                  struct message *message, struct fault *fault)
{
    enum smc_err err = read_envelope(config, pdu, is_relayed, now_ms, message, fault);
    if (!err)
        err = keep_vendor_tlvs(pdu, message, fault);
    if (!err)
        err = content_decode(pdu, dialect, message_next_reference(), &message->body, fault);
    if (err)
        return err;
    message->origin = ORIGIN_SMPP;
    message->pid = pdu->protocol_id;
    if (pdu->data_coding != message->body.parts[0].dcs)
        message_set_extra(message, EXTRA_CODING, json_integer(pdu->data_coding));
    if (*pdu->service_type)
        message_set_extra(message, EXTRA_SMPP_SERVICE, json_string(pdu->service_type));
    return SMC_OK;
}

void translate_original_coding(const struct message *message, struct pdu *pdu)
{
    const json_t *coding = json_object_get(message->extra, EXTRA_CODING);
    const struct user_data *first = message->body.parts;
    if (message->body.count == 0)
        return;
    pdu->data_coding = coding ? (uint8_t)json_integer_value(coding) : first->dcs;
    pdu->esm_class = message->body.count == 1 && first->has_header ? SMPP34_UDHI_IND : 0;
}

static uint32_t status_of_field(const struct fault *fault)
{
    static const struct {
        const char *field;
        uint32_t status;
    } statuses[] = {
        { "from", ESME_RINVSRCADR },          { "to", ESME_RINVDSTADR },
        { "send_at", ESME_RINVSCHED },        { "validity_period", ESME_RINVEXPIRY },
        { "text", ESME_RINVMSGLEN },          { "user_data", ESME_RINVMSGLEN },
        { "esm_class", ESME_RINVESMCLASS },   { "tlv", ESME_RINVOPTPARAMVAL },
        { "priority_flag", ESME_RINVPRTFLG }, { "sm_default_msg_id", ESME_RINVDFTMSGID },
        { "dl_name", ESME_RINVDLNAME },
    };
    for (size_t i = 0; i < COUNT_OF(statuses); i++)
        if (text_equal(fault->field, statuses[i].field))
            return statuses[i].status;
    return ESME_ROK;
}

uint32_t translate_fault(uint32_t command, const struct fault *fault)
{
    uint32_t temporary = fault->code == SMC_ERR_THROTTLED     ? ESME_RTHROTTLED
                         : fault->code == SMC_ERR_FULL        ? ESME_RMSGQFUL
                         : fault->code == SMC_ERR_UNAVAILABLE ? ESME_RSYSERR
                         : fault->code == SMC_ERR_SYSTEM      ? ESME_RSYSERR
                                                              : ESME_ROK;
    if (temporary)
        return command == DELIVER_SM ? ESME_RX_T_APPN : temporary;
    if (fault->code == SMC_OK || status_of_field(fault))
        return fault->code ? status_of_field(fault) : ESME_ROK;
    switch (command) {
    case DELIVER_SM:
        return ESME_RX_P_APPN;
    case QUERY_SM:
        return ESME_RQUERYFAIL;
    case CANCEL_SM:
        return ESME_RCANCELFAIL;
    case REPLACE_SM:
        return ESME_RREPLACEFAIL;
    default:
        return ESME_RSUBMITFAIL;
    }
}
