/* A context byte, then a TPDU. What decodes must encode, and mean the same when decoded again. */
#include "tests/fuzz/fuzz.h"

#include "gateway/sms/describe.h"

static void check_round_trip(const struct tpdu *tpdu, enum tpdu_context context, json_t *meaning)
{
    struct writer bytes = { 0 };
    struct tpdu again;
    REQUIRE(tpdu_encode(tpdu, &bytes, NULL) == SMC_OK);
    REQUIRE(tpdu_decode(&again, bytes.bytes, bytes.len, context, NULL) == SMC_OK);
    json_t *second_meaning = tpdu_describe(&again);
    REQUIRE(json_equal(meaning, second_meaning));
    json_decref(second_meaning);
    writer_free(&bytes);
}

/* The decoder guesses here: a name's last character may be padding, and the case of a cedilla goes
 * by its neighbours, among which may have been an escape that meant nothing. */
static bool is_ambiguous(const char *name)
{
    return *name &&
           (strchr("@\r", name[strlen(name) - 1]) || strstr(name, "Ç") || strstr(name, "ç"));
}

void fuzz_input(struct reader input)
{
    enum tpdu_context context = fuzz_byte(&input) % (TPDU_NACK_FROM_CENTRE + 1);
    struct tpdu tpdu;
    struct fault fault = { 0 };
    if (tpdu_decode(&tpdu, input.next, input.left, context, &fault)) {
        fuzz_check_fault(&fault);
        return;
    }
    tpdu.address.type |= 0x80; /* the encoder sets this bit, whatever was received */
    json_t *meaning = tpdu_describe(&tpdu);
    struct writer shown = { 0 };
    description_write(meaning, &shown);
    REQUIRE(fuzz_is_utf8(shown.bytes, shown.len) && !memchr(shown.bytes, '\033', shown.len));
    fuzz_check_body(&(struct body){ &tpdu.user_data, 1 });
    validity_end_s(&tpdu.validity, 1773497366);
    if (!is_ambiguous(tpdu.address.text))
        check_round_trip(&tpdu, context, meaning);
    writer_free(&shown);
    json_decref(meaning);
}
