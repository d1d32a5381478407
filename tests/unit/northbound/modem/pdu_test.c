#include "tests/unit/unit.h"

#include "northbound/modem/pdu.h"

#define CENTRE "0891683108200505F0"
#define DELIVER "840D91683196032930F0000830302180635480064F60597D0021"

static const struct decode_case {
    const char *name, *hex;
    int tpdu_len;
    const char *text; /* NULL: it is refused */
} decode_cases[] = {
    { "as published", CENTRE DELIVER, 26, "你好!" },
    { "no length announced", CENTRE DELIVER, -1, "你好!" },
    { "an empty centre", "00" DELIVER, 26, "你好!" },
    { "no centre", DELIVER, 26, "你好!" },
    { "the SIM's padding", CENTRE DELIVER "FFFFFFFF", 30, "你好!" },
    { "an impossible date", CENTRE "840D91683196032930F0000830992180635480064F60597D0021", 26,
      "你好!" },
    { "more text than its length says", CENTRE DELIVER "0041", 28, NULL },
    { "cut short", CENTRE "840D9168", 4, NULL },
    { "only a centre", CENTRE, 0, NULL },
    { "not hexadecimal", "07Z1", 1, NULL },
};

static void test_decode(void **state)
{
    const struct decode_case *c = *state;
    struct tpdu tpdu;
    struct writer text = { 0 };
    enum smc_err err = modem_pdu_decode(c->hex, c->tpdu_len, &tpdu, NULL);
    assert_int_equal(err == SMC_OK, c->text != NULL);
    if (!c->text)
        return;
    assert_string_equal(tpdu.address.text, "8613693092030");
    assert_true(user_data_text(&tpdu.user_data, &text));
    assert_string_equal(writer_string(&text), c->text);
    writer_free(&text);
}

static void test_a_submit_is_the_published_one(void **state)
{
    (void)state;
    struct user_data part;
    struct writer tpdu = { 0 }, hex = { 0 };
    user_data_build(&part, DCS_GSM7, NULL, 0, (const uint8_t *)"Hello!", 6, NULL);
    assert_int_equal(modem_pdu_encode("+8613693092030", 0, &part, 300, false, &tpdu, NULL), SMC_OK);
    writer_hex(&hex, tpdu.bytes, tpdu.len);
    assert_string_equal(writer_string(&hex), "11000d91683196032930f000000006c8329bfd0e01");
    writer_free(&tpdu);
    writer_free(&hex);
}

static void test_only_a_final_status_ends_a_message(void **state)
{
    (void)state;
    assert_int_equal(modem_pdu_report_cause(0x00), CAUSE_DELIVERED);
    assert_int_equal(modem_pdu_report_cause(0x46), CAUSE_EXPIRED);
    for (int status = 0x20; status < 0x80; status++) {
        enum cause cause = modem_pdu_report_cause((uint8_t)status);
        assert_int_equal(cause == CAUSE_NONE, status < 0x40);
        assert_int_not_equal(cause, CAUSE_DELIVERED);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_submit_is_the_published_one),
        cmocka_unit_test(test_only_a_final_status_ends_a_message),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, decode_cases, test_decode);
    return failures;
}
