/* A dialect byte, then a PDU without its length. A request that is taken must encode to the same
 * bytes, and is then read as a receipt and as a submission. */
#include "tests/fuzz/fuzz.h"

#include "northbound/smpp/translate.h"

/* Packed text has no count of septets, so these last ones cannot be told from padding. */
static bool ends_like_padding(const struct user_data *part, const struct dialect *dialect)
{
    if (dialect->alphabet != SMPP_GSM_PACKED || dcs_alphabet(part->dcs) != ALPHABET_GSM7 ||
        !part->udl || part->udl % 8)
        return false;
    uint8_t last = part->bytes[part->len - 1] >> 1;
    return last == 0 || last == '\r';
}

/* A part must read the same after it has been passed on to a peer. */
static void check_round_trip(const struct user_data *part, const struct dialect *dialect)
{
    struct pdu pdu = { .command = DELIVER_SM };
    struct writer octets = { 0 }, before = { 0 }, after = { 0 };
    struct body again = { 0 };
    content_encode(part, dialect->alphabet, &pdu, &octets);
    pdu.short_message = (struct reader){ (const uint8_t *)writer_string(&octets), octets.len };
    REQUIRE(content_decode(&pdu, dialect, 1, &again, NULL) == SMC_OK);
    fuzz_check_body(&again);
    user_data_text(part, &before);
    for (size_t i = 0; i < again.count; i++)
        user_data_text(&again.parts[i], &after);
    REQUIRE(fuzz_equal(&after, (struct reader){ before.bytes, before.len }));
    body_free(&again);
    writer_free(&after);
    writer_free(&before);
    writer_free(&octets);
}

static void translate(const struct pdu *pdu, const struct dialect *dialect)
{
    const struct config *config = fuzz_config();
    struct message message = MESSAGE_BLANK;
    struct fault fault = { 0 };
    struct number number;
    translate_receipt(config, SMPP_IDS_AUTO, pdu, &(struct peer_receipt){ 0 });
    if (translate_recipient(config, &pdu->destination, &number, &fault))
        fuzz_check_fault(&fault);
    if (translate_submission(config, pdu, dialect, pdu->sequence % 2, 1773497366000, &message,
                             &fault))
        fuzz_check_fault(&fault);
    else
        fuzz_check_body(&message.body);
    if (message.body.count && !ends_like_padding(&message.body.parts[0], dialect))
        check_round_trip(&message.body.parts[0], dialect);
    message_clear(&message);

    struct reader list = pdu->list;
    struct pdu_address address;
    for (unsigned i = 0; i < pdu->list_count; i++)
        if (pdu_next_destination(&list, &address))
            translate_recipient(config, &address, &number, &fault);
}

void fuzz_input(struct reader input)
{
    uint8_t choice = fuzz_byte(&input);
    struct dialect dialect = { choice % 3, choice / 3 % 3, choice / 9 % 2 ? 0x33 : 0x34 };
    struct writer framed = { 0 }, again = { 0 };
    writer_be32(&framed, (uint32_t)input.left + 4);
    writer_bytes(&framed, input.next, input.left);
    uint8_t *exact = memory_copy(framed.bytes, framed.len); /* so that an overrun is seen */

    struct pdu pdu;
    if (pdu_decode(&pdu, exact, framed.len) == ESME_ROK && !(pdu.command & PDU_RESPONSE) &&
        !pdu.status) {
        pdu_encode(&pdu, &again);
        REQUIRE(fuzz_equal(&again, (struct reader){ exact, framed.len }));
        translate(&pdu, &dialect);
    }
    free(exact);
    writer_free(&again);
    writer_free(&framed);
}
