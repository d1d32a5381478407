#include "tests/unit/unit.h"

#include "northbound/smpp/content.h"

#define OCTETS(literal)                                                                            \
    {                                                                                              \
        (const uint8_t *)(literal), sizeof(literal) - 1                                            \
    }
#define UDHI SMPP34_UDHI_IND

static const struct coding_case {
    const char *name;
    struct reader octets;
    const char *text;
    struct dialect dialect;
    uint8_t coding, esm_class, dcs;
    bool comes_back; /* we send it as it came */
} cases[] = {
    { "GSM", OCTETS("\0\x05\x1b\x65"), "@é€", { SMPP_GSM, 0, 0 }, 0, 0, 0x00, true },
    { "Latin-1 sent as GSM", OCTETS("caf\xe9@"), "café@", { SMPP_GSM, 0, 0 }, 0, 0, 0x00, false },
    { "Latin-1 by default", OCTETS("@\xe9"), "@é", { SMPP_LATIN1, 0, 0 }, 0, 0, 0x00, true },
    { "Latin-1 beyond GSM", OCTETS("\xf4"), "ô", { SMPP_GSM, 0, 0 }, 3, 0, 0x08, false },
    { "its class is kept", OCTETS("\xf4"), "ô", { SMPP_LATIN1, 0, 0 }, 0xf1, 0, 0x19, false },
    { "flash", OCTETS("Hi"), "Hi", { SMPP_GSM, 0, 0 }, 0x10, 0, 0x10, true },
    { "UCS-2", OCTETS("\xd8\x3d\xde\x00"), "😀", { SMPP_GSM, 0, 0 }, 8, 0, 0x08, true },
    { "IA5", OCTETS("{a}"), "{a}", { SMPP_GSM, 0, 0x34 }, 1, 0, 0x00, false },
    { "IA5 from 5.0", OCTETS("{a}"), "äañ", { SMPP_GSM, 0, 0x50 }, 1, 0, 0x00, false },
    { "IA5 with an @", OCTETS("a@b"), "a@b", { SMPP_GSM, 0, 0x50 }, 1, 0, 0x00, false },
    { "IA5 as told", OCTETS("{"), "{", { SMPP_GSM, SMPP_IA5_ASCII, 0x50 }, 1, 0, 0x00, false },
    { "packed, 7 characters",
      OCTETS("\x31\xd9\x8c\x56\xb3\xdd\x1a"),
      "1234567",
      { SMPP_GSM_PACKED, 0, 0 },
      0,
      0,
      0x00,
      true },
    { "packed, 8 characters",
      OCTETS("\x31\xd9\x8c\x56\xb3\xdd\x70"),
      "12345678",
      { SMPP_GSM_PACKED, 0, 0 },
      0,
      0,
      0x00,
      true },
    { "packed after a header",
      OCTETS("\5\0\3\7\1\1\x90\x69"),
      "Hi",
      { SMPP_GSM_PACKED, 0, 0 },
      0,
      UDHI,
      0x00,
      true },
    { "unpacked after a header",
      OCTETS("\5\0\3\7\1\1Hi"),
      "Hi",
      { SMPP_GSM, 0, 0 },
      0,
      UDHI,
      0x00,
      true },
};

static void test_coding(void **state)
{
    const struct coding_case *c = *state;
    const struct pdu pdu = { .data_coding = c->coding,
                             .esm_class = c->esm_class,
                             .short_message = c->octets };
    struct pdu sent = { 0 };
    struct body body;
    struct writer text = { 0 }, octets = { 0 };
    assert_int_equal(content_decode(&pdu, &c->dialect, 1, &body, NULL), SMC_OK);
    assert_true(body_text(&body, &text));
    assert_string_equal(writer_string(&text), c->text);
    assert_int_equal(body.parts[0].dcs, c->dcs);
    if (c->comes_back) {
        content_encode(&body.parts[0], c->dialect.alphabet, &sent, &octets);
        assert_int_equal(sent.data_coding, c->coding);
        assert_int_equal(sent.esm_class, c->esm_class);
        assert_int_equal(octets.len, c->octets.left);
        assert_memory_equal(octets.bytes, c->octets.next, octets.len);
    }
    writer_free(&text);
    writer_free(&octets);
    body_free(&body);
}

static void test_a_euro_for_a_latin1_peer_goes_as_ucs2(void **state)
{
    (void)state;
    struct user_data part;
    struct pdu sent = { 0 };
    struct writer octets = { 0 };
    user_data_build(&part, DCS_GSM7, NULL, 0, (const uint8_t *)"5\x1b\x65", 3, NULL);
    content_encode(&part, SMPP_LATIN1, &sent, &octets);
    assert_int_equal(sent.data_coding, 8);
    assert_int_equal(octets.len, 4);
    assert_memory_equal(octets.bytes, "\0\x35\x20\xac", 4);
    writer_free(&octets);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(
        test_a_euro_for_a_latin1_peer_goes_as_ucs2) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, cases, test_coding);
    return failures;
}
