#include <stdlib.h>

#include "dsp/level.h"
#include "tests/unit/channels/link/rig.h"

#define CENTRE_ANSWERS                                                                             \
    {                                                                                              \
        .protocol = "p1", .role = LINK_CENTRE                                                      \
    }
#define CENTRE_CALLS                                                                               \
    {                                                                                              \
        .protocol = "p1", .role = LINK_CENTRE, .calling = true                                     \
    }
#define PHONE_ANSWERS                                                                              \
    {                                                                                              \
        .protocol = "p1", .role = LINK_PHONE                                                       \
    }
#define PHONE_CALLS                                                                                \
    {                                                                                              \
        .protocol = "p1", .role = LINK_PHONE, .calling = true                                      \
    }

#define EST "93006d\n"
#define REL "94006c\n"
#define ERROR "9201016c\n"
#define SUBMIT "911601010a81109900102000000bc8329bfd06dddf723619d3\n"
#define SUBMIT_DAMAGED "911601010a81109900102000000bc8329bfd06dddf723618d3\n"
#define DELIVER "9114040a81109900102000006230415190624002c834"
#define CENTRE_ACK "95090100623041519062400b\n"
#define PHONE_ACK "9502000069\n"
#define HELLO "0199000102: Hello world\n"
#define HI "0199000102: Hi\n"

static void refuse_destination(struct rig_end *end)
{
    end->answer.fcs = FCS_BAD_DESTINATION;
}

static void send_raw(struct rig_end *end)
{
    end->outgoing[0].raw_tpdu = (const uint8_t *)"\x01\x02";
    end->outgoing[0].raw_tpdu_len = 2;
}

static const struct rig_transcript transcripts[] = {
    { "a submission", CENTRE_ANSWERS, .script = "< " EST "> " SUBMIT "< " CENTRE_ACK "> " REL,
      .events = HELLO, .end = LINK_END_RELEASED },
    { "a refusal", CENTRE_ANSWERS, .prepare = refuse_destination,
      .script = "< " EST "> " SUBMIT "< 960a01c3006230415190624046\n> " REL, HELLO,
      LINK_END_RELEASED },
    { "no ACK before the answer, whatever is heard", CENTRE_ANSWERS, .prepare = rig_hold_answer,
      .script = "< " EST "> " SUBMIT "> " ERROR "> " SUBMIT "> " SUBMIT_DAMAGED
                "quiet 5000\nanswer\n< " CENTRE_ACK "> " REL,
      HELLO, LINK_END_RELEASED },
    { "DATA during T10", CENTRE_ANSWERS, .script = "quiet 400\n> " SUBMIT "< " CENTRE_ACK "> " REL,
      HELLO, LINK_END_RELEASED },
    { "damaged DATA is asked for again", CENTRE_ANSWERS,
      .script = "< " EST "> " SUBMIT_DAMAGED "< " ERROR "> " SUBMIT "< " CENTRE_ACK "> " REL, HELLO,
      LINK_END_RELEASED },
    { "a retransmission is not passed up", CENTRE_ANSWERS,
      .script = "< " EST "> " SUBMIT "< " CENTRE_ACK "> " SUBMIT "< " CENTRE_ACK "> " REL, HELLO,
      LINK_END_RELEASED },
    { "each cause, and at most two ERRORs", CENTRE_ANSWERS,
      .script = "< " EST "> 911601010a811099\n< 9201026b\n> 110100+\n< 92010469\n> 9f00+\n< " REL,
      .end = LINK_END_ERRORS },
    { "an unknown type", CENTRE_ANSWERS, .script = "< " EST "> 9f00+\n< 9201036a\n> " REL,
      .end = LINK_END_RELEASED },
    { "ERROR repeats EST and ACK, twice at most", CENTRE_ANSWERS,
      .script = "< " EST "> " ERROR "< " EST "> " SUBMIT "< " CENTRE_ACK "> " ERROR "< " CENTRE_ACK
                "> " ERROR "< " CENTRE_ACK "> " ERROR "< " REL,
      HELLO, LINK_END_ERRORS },
    { "an old ACK never answers new DATA", CENTRE_ANSWERS,
      .script = "< " EST "> " SUBMIT "< " CENTRE_ACK "> " SUBMIT_DAMAGED "< " ERROR
                "quiet 700\n> " ERROR "< " ERROR "> " REL,
      HELLO, LINK_END_RELEASED },
    { "echoes, whole, damaged and late", CENTRE_ANSWERS,
      .script =
          "< " EST "echo " EST "echo 93007d\n> " SUBMIT_DAMAGED "< " ERROR "echo " ERROR "> " SUBMIT
          "< " CENTRE_ACK "echo 9509010062\nquiet 1500\n> " CENTRE_ACK "quiet 500\n> " REL,
      HELLO, LINK_END_RELEASED },
    { "a malformed TPDU", CENTRE_ANSWERS, .script = "< " EST "> 91020102+\n< 96..\n> " REL,
      .end = LINK_END_RELEASED },
    { "a silent caller", CENTRE_ANSWERS, .script = "< " EST "< " REL, .end = LINK_END_NO_PEER },

    { "a delivery",
      CENTRE_CALLS,
      { "Hi" },
      .script = "> " EST "< " DELIVER "..\n> " PHONE_ACK "< " REL,
      "delivered 1\n",
      LINK_END_RELEASED },
    { "a full memory, then a bare NACK",
      CENTRE_CALLS,
      { "Hi", "Hi" },
      .script = "> " EST "< 91..\n> 960300d00097\n< 91..\n> 9600+\n< " REL,
      "full 0 fcs d0\nrefused 0 fcs ff\n",
      LINK_END_RELEASED },
    { "a damaged ACK, and a damaged ERROR about it",
      CENTRE_CALLS,
      { "Hi" },
      .script = "> " EST "< 91..\n> 9502000169\n< " ERROR "> 9201ff+\n< 91..\n> 9500+\n< " REL,
      "delivered 1\n",
      LINK_END_RELEASED },
    { "silence causes no repeat",
      CENTRE_CALLS,
      { "Hi" },
      .script = "> " EST "< 91..\n< " REL,
      "interrupted 0\n",
      LINK_END_TIMEOUT },
    { "REL instead of ACK",
      CENTRE_CALLS,
      { "Hi" },
      .script = "> " EST "< 91..\n> " REL,
      "interrupted 0\n",
      LINK_END_RELEASED },
    { "no EST", CENTRE_CALLS, { "Hi" }, .script = "", .end = LINK_END_NO_PEER },

    { "two equal deliveries are two messages", PHONE_ANSWERS,
      .script = "< " EST "> " DELIVER "+\n< " PHONE_ACK "> " DELIVER "+\n< " PHONE_ACK "> " REL,
      HI HI, LINK_END_RELEASED },
    { "but not when the ACK went astray", PHONE_ANSWERS,
      .script = "< " EST "> " DELIVER "+\n< " PHONE_ACK "> 9201116c\n< " ERROR "> " DELIVER
                "+\n< " PHONE_ACK "> " REL,
      HI, LINK_END_RELEASED },
    { "a full telephone", PHONE_ANSWERS, .prepare = rig_fill_memory,
      .script = "< " EST "> " DELIVER "+\n< 960300d00097\n> " REL, HI, LINK_END_RELEASED },
    { "a telephone submits",
      PHONE_CALLS,
      { "Hello world" },
      .script = "> " EST "< " SUBMIT "> " PHONE_ACK "< " REL,
      "delivered 1\n",
      LINK_END_RELEASED },
    { "a raw TPDU",
      PHONE_CALLS,
      { "" },
      send_raw,
      "> " EST "< 910201026a\n> 960300ff0068\n< " REL,
      "refused 0 fcs ff\n",
      LINK_END_RELEASED },
};

static void test_timers(void **state)
{
    (void)state;
    struct rig_end centre;
    rig_open(&centre, (struct rig_setup)CENTRE_ANSWERS);
    rig_expect(&centre, "93006d");
    assert_int_equal(centre.last_sent_ms, 1500);
    rig_script(&centre, "quiet 3800\n> " SUBMIT); /* it begins in time, and ends too late */
    uint32_t submitted_ms = centre.now_ms - 60;
    rig_expect(&centre, "95..");
    assert_in_range(centre.last_sent_ms - submitted_ms, 80, 150);
    uint32_t acknowledged_ms = centre.now_ms;
    rig_expect(&centre, "94006c");
    assert_in_range(centre.last_sent_ms - acknowledged_ms, 3950, 4020);
    assert_int_equal(centre.end, LINK_END_TIMEOUT);
    rig_close(&centre);
}

static void test_a_steady_tone_does_not_hold_the_line(void **state)
{
    (void)state;
    struct rig_end centre;
    int16_t tone[RIG_BLOCK];
    for (int i = 0; i < RIG_BLOCK; i++)
        tone[i] = level_sample(5000 * sinf((float)(2 * M_PI * 1300 / 8000 * i)));
    rig_open(&centre, (struct rig_setup)CENTRE_CALLS);
    while (centre.end == LINK_RUNNING)
        rig_play(&centre, tone, RIG_BLOCK);
    assert_int_equal(centre.end, LINK_END_NO_PEER);
    assert_in_range(centre.now_ms, 4000, 7100);
    rig_close(&centre);
}

static void test_the_limit_ends_a_call_that_waits_for_its_host(void **state)
{
    (void)state;
    struct rig_end centre;
    rig_open(&centre, (struct rig_setup){ .protocol = "p1", .setting = "p1.submit_limit=6s" });
    centre.holds_answer = true;
    rig_script(&centre, "< " EST "> " SUBMIT "< " REL "answer\n");
    assert_int_equal(centre.end, LINK_END_TIME_LIMIT);
    assert_in_range(centre.now_ms, 5700, 6020);
    rig_close(&centre);
}

static void test_parts_count_mr_and_set_mms(void **state)
{
    (void)state;
    char *text = rig_repeat("x", 200);
    struct rig_end end;
    rig_open(&end, (struct rig_setup)PHONE_CALLS);
    rig_add_text(&end, TPDU_SUBMIT, text)->head.mr = 255;
    rig_script(&end, "> " EST "< 919841ff..\n> " PHONE_ACK "< 913c4100..\n> " PHONE_ACK "< " REL);
    rig_close(&end);
    rig_open(&end, (struct rig_setup)CENTRE_CALLS);
    rig_add_text(&end, TPDU_DELIVER, text);
    rig_script(&end, "> " EST "< 919e40..\n> " PHONE_ACK "< 914244..\n> " PHONE_ACK "< " REL);
    rig_close(&end);
    free(text);
}

static void test_a_long_text_resumes_on_the_next_call(void **state)
{
    (void)state;
    char *text = rig_repeat("x", 153 * 12);
    const char *const reports[] = { "postponed 10\n", "delivered 12\n" };
    for (unsigned call = 0; call < 2; call++) {
        struct rig_end centre, phone;
        rig_open(&centre, (struct rig_setup)CENTRE_CALLS);
        rig_open(&phone, (struct rig_setup)PHONE_ANSWERS);
        rig_add_text(&centre, TPDU_DELIVER, text)->units_done = 10 * call;
        rig_connect(&centre, &phone, &(struct rig_line){ 0 });
        assert_string_equal(rig_events(&centre), reports[call]);
        assert_int_equal(phone.bursts, call ? 1 + 2 : 1 + 10);
        assert_int_equal(centre.end, LINK_END_RELEASED);
        assert_in_range(centre.now_ms, 0, 20000);
        rig_close(&centre);
        rig_close(&phone);
    }
    free(text);
}

static void test_refusals_carry_their_text(void **state)
{
    (void)state;
    char *too_long = rig_repeat("Numéro inconnu. ", 20);
    struct rig_end phone, centre;
    rig_open(&phone, (struct rig_setup)PHONE_CALLS);
    rig_open(&centre, (struct rig_setup)CENTRE_ANSWERS);
    rig_add_text(&phone, TPDU_SUBMIT, "Hi");
    rig_add_text(&phone, TPDU_SUBMIT, "");
    phone.outgoing[1].raw_tpdu = (const uint8_t *)"\x01\x02";
    phone.outgoing[1].raw_tpdu_len = 2;
    centre.answer = (struct link_answer){ .fcs = FCS_BAD_DESTINATION, .text = too_long };
    rig_connect(&phone, &centre, &(struct rig_line){ 0 });
    char *expected = memory_format("refused 0 fcs c3 (%.170s)\nrefused 0 fcs b0 (", too_long);
    assert_memory_equal(rig_events(&phone), expected, strlen(expected));
    assert_non_null(strstr(rig_events(&phone), "TP-DA"));
    free(expected);
    free(too_long);
    rig_close(&phone);
    rig_close(&centre);
}

static void test_a_status_report_carries_its_text(void **state)
{
    (void)state;
    struct rig_end centre, phone;
    rig_open(&centre, (struct rig_setup)CENTRE_CALLS);
    rig_open(&phone, (struct rig_setup)PHONE_ANSWERS);
    rig_add_text(&centre, TPDU_STATUS_REPORT, "Ligne occupée")->head.status = 0x61;
    rig_connect(&centre, &phone, &(struct rig_line){ 0 });
    assert_string_equal(rig_events(&phone), "0199000102: Ligne occupée\n");
    assert_int_equal(phone.last.head.type, TPDU_STATUS_REPORT);
    assert_int_equal(phone.last.head.status, 0x61);
    rig_close(&centre);
    rig_close(&phone);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_timers),
        cmocka_unit_test(test_a_steady_tone_does_not_hold_the_line),
        cmocka_unit_test(test_the_limit_ends_a_call_that_waits_for_its_host),
        cmocka_unit_test(test_parts_count_mr_and_set_mms),
        cmocka_unit_test(test_a_long_text_resumes_on_the_next_call),
        cmocka_unit_test(test_refusals_carry_their_text),
        cmocka_unit_test(test_a_status_report_carries_its_text),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, transcripts, rig_run_transcript);
    return failures;
}
