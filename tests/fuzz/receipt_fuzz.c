/* The text of a peer's delivery receipt. */
#include "tests/fuzz/fuzz.h"

#include "northbound/smpp/translate.h"

void fuzz_input(struct reader input)
{
    enum { ESM_RECEIPT = 0x04 };
    struct pdu pdu = { .command = DELIVER_SM, .esm_class = ESM_RECEIPT, .short_message = input };
    struct peer_receipt receipt = { 0 };
    REQUIRE(translate_receipt(fuzz_config(), SMPP_IDS_AUTO, &pdu, &receipt));
    REQUIRE(fuzz_is_utf8(receipt.ids[0], strlen(receipt.ids[0])));
}
