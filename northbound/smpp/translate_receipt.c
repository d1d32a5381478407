/* translate_receipt.c - reading a peer's receipt from its TLVs, or else its text (appendix B). */
#include <ctype.h>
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

bool translate_receipt(const struct config *config, const struct pdu *pdu, struct peer_receipt *out)
{
    int type = pdu->esm_class & ESM_TYPE_MASK;
    if (type != SMPP34_DELIVERY_RECEIPT && type != SMPP34_DELIVERY_ACK && type != ESM_INTERMEDIATE)
        return false;
    char text[FIELDS_LEN_MAX] = "", state_name[16] = "";
    struct reader id;
    *out = (struct peer_receipt){ .reference = pdu_tlv_number(pdu, TLVID_user_message_reference) };
    copy_text(pdu_content(pdu), text, sizeof text);
    if (pdu_find_tlv(pdu, TLVID_receipted_message_id, &id))
        copy_text(id, out->id, sizeof out->id);
    out->id_is_from_text = !*out->id;
    if (out->id_is_from_text)
        read_labelled(text, "id:", out->id, sizeof out->id);
    read_labelled(text, "err:", out->error, sizeof out->error);
    read_labelled(text, "stat:", state_name, sizeof state_name);

    int state = pdu_tlv_number(pdu, TLVID_message_state);
    out->state = state > 0 && state < RECEIPT_STATE_COUNT ? (enum receipt_state)state
                                                          : state_named(state_name);
    if (out->state == RECEIPT_NO_STATE && type == SMPP34_DELIVERY_ACK)
        out->state = RECEIPT_DELIVERED;

    const struct pdu_address *addresses[] = { &pdu->source, &pdu->destination };
    for (size_t i = 0; i < COUNT_OF(addresses); i++) {
        struct number number;
        if (translate_recipient(config, addresses[i], &number, NULL) == SMC_OK)
            TEXT_COPY(out->numbers[i], number.text);
    }
    return true;
}
