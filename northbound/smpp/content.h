/* content.h - between a PDU's data_coding and octets, and a message's user data. Pure. */
#pragma once
#include "gateway/service/deliver/smpp_peers.h"
#include "northbound/smpp/pdu.h"

/* How a peer writes text. */
struct dialect {
    enum smpp_alphabet alphabet;
    enum smpp_ia5 ia5;
    uint8_t version; /* of its bind */
};

/* A PDU with a concatenation header or sar_* gives one part, in as many pieces as it needs.
 * `reference` is for cutting up any other long one. Faults name "data_coding", "esm_class",
 * "tlv", "text" or "user_data". */
enum smc_err content_decode(const struct pdu *pdu, const struct dialect *dialect,
                            uint16_t reference, struct body *out, struct fault *fault);

/* A GSM text that a Latin-1 peer can only have as UCS-2 is cut up again, so that each part still
 * fits one short message. */
void content_fit(struct body *body, enum smpp_alphabet alphabet, uint16_t reference);
/* Appends the part's octets, and sets data_coding and the header's bit of esm_class. */
void content_encode(const struct user_data *part, enum smpp_alphabet alphabet, struct pdu *pdu,
                    struct writer *octets);

/* Appends UTF-8 as Latin-1. False if something had to become a question mark. */
bool content_to_latin1(struct reader utf8, struct writer *out);
