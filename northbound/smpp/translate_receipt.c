/* translate_receipt.c - reading a peer's receipt from its TLVs, or else its text (appendix B). */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <strings.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "northbound/smpp/translate.h"

enum { ESM_TYPE_MASK = 0x3c, ESM_INTERMEDIATE = 0x20, FIELDS_LEN_MAX = 400, STATE_LETTERS = 5 };

static bool starts_with_label(const char *text, const char *label)
{
    return strncasecmp(text, label, strlen(label)) == 0;
}

/* The word after the label, which must come before the quoted text. */
static void read_labelled(const char *text, const char *label, char *out, size_t size)
{
    for (const char *at = text; *at; at++) {
        if (at > text && isalnum((unsigned char)at[-1]))
            continue;
        if (starts_with_label(at, "text:"))
            return;
        if (starts_with_label(at, label)) {
            at += strlen(label);
            for (size_t len = 0; len + 1 < size && isgraph((unsigned char)at[len]); len++)
                out[len] = at[len];
            return;
        }
    }
}

/* The first letters are enough, and also fit the peers that write "DELIVERED". */
static enum receipt_state state_named(const char *name)
{
    for (int state = RECEIPT_ENROUTE; state < RECEIPT_STATE_COUNT; state++)
        if (strncasecmp(name, receipt_state_names[state], STATE_LETTERS) == 0)
            return (enum receipt_state)state;
    return strcasecmp(name, "FAILED") == 0 ? RECEIPT_UNDELIVERABLE : RECEIPT_NO_STATE;
}

static void copy_text(struct reader octets, char *out, size_t size)
{
    reader_bytes(&octets, out, octets.left < size ? octets.left : size - 1);
}

void translate_reference_id(int reference, char out[REMOTE_ID_SIZE])
{
    text_format(out, REMOTE_ID_SIZE, "reference %d", reference);
}

/* Writes nothing unless the id is a number in that base. */
static void to_other_base(const char *id, int base, char out[REMOTE_ID_SIZE])
{
    char *end;
    errno = 0;
    unsigned long long number = strtoull(id, &end, base);
    if (!errno && !*end && isxdigit((unsigned char)*id))
        text_format(out, REMOTE_ID_SIZE, base == 10 ? "%llx" : "%llu", number);
}

/* Some peers give an id in one base and name it in the other. Even they may repeat it unchanged in
 * the TLV. */
static void list_ids(const char *id, bool from_tlv, enum smpp_receipt_ids form,
                     struct peer_receipt *out)
{
    bool converts = form == SMPP_IDS_DECIMAL || form == SMPP_IDS_HEX;
    if (!converts || from_tlv)
        text_copy(converts ? out->guesses[0] : out->ids[0], REMOTE_ID_SIZE, id);
    if (form == SMPP_IDS_AUTO || form == SMPP_IDS_DECIMAL)
        to_other_base(id, 10, converts ? out->ids[0] : out->guesses[0]);
    if (form == SMPP_IDS_AUTO || form == SMPP_IDS_HEX)
        to_other_base(id, 16, converts ? out->ids[0] : out->guesses[1]);
}

/* CAUSE_NONE for a state that is not the last. */
static const enum cause causes[RECEIPT_STATE_COUNT] = {
    [RECEIPT_DELIVERED] = CAUSE_DELIVERED, [RECEIPT_EXPIRED] = CAUSE_EXPIRED,
    [RECEIPT_DELETED] = CAUSE_UNREACHABLE, [RECEIPT_UNDELIVERABLE] = CAUSE_UNREACHABLE,
    [RECEIPT_UNKNOWN] = CAUSE_NETWORK,     [RECEIPT_REJECTED] = CAUSE_INCOMPATIBLE,
};

bool translate_receipt(const struct config *config, enum smpp_receipt_ids id_form,
                       const struct pdu *pdu, struct peer_receipt *out)
{
    int type = pdu->esm_class & ESM_TYPE_MASK;
    if (type != SMPP34_DELIVERY_RECEIPT && type != SMPP34_DELIVERY_ACK && type != ESM_INTERMEDIATE)
        return false;
    char text[FIELDS_LEN_MAX] = "", id[REMOTE_ID_SIZE] = "", state_name[16] = "", error[12] = "";
    struct reader id_tlv;
    *out = (struct peer_receipt){ 0 };
    copy_text(pdu_content(pdu), text, sizeof text);
    if (pdu_find_tlv(pdu, TLVID_receipted_message_id, &id_tlv))
        copy_text(id_tlv, id, sizeof id);
    bool from_tlv = *id;
    if (!from_tlv)
        read_labelled(text, "id:", id, sizeof id);
    list_ids(id, from_tlv, id_form, out);
    int reference = pdu_tlv_number(pdu, TLVID_user_message_reference);
    if (reference >= 0)
        translate_reference_id(reference, out->ids[1]);
    read_labelled(text, "err:", error, sizeof error);
    read_labelled(text, "stat:", state_name, sizeof state_name);

    int state = pdu_tlv_number(pdu, TLVID_message_state);
    if (state <= 0 || state >= RECEIPT_STATE_COUNT)
        state = (int)state_named(state_name);
    if (state == RECEIPT_NO_STATE && type == SMPP34_DELIVERY_ACK)
        state = RECEIPT_DELIVERED;
    out->cause = causes[state];
    if (out->cause != CAUSE_NONE)
        TEXT_FORMAT(out->detail, "stat:%s%s%s", receipt_state_names[state], *error ? " err:" : "",
                    error);

    const struct pdu_address *addresses[] = { &pdu->source, &pdu->destination };
    for (size_t i = 0; i < COUNT_OF(addresses); i++) {
        struct number number;
        if (translate_recipient(config, addresses[i], &number, NULL) == SMC_OK)
            TEXT_COPY(out->numbers[i], number.text);
    }
    return true;
}
