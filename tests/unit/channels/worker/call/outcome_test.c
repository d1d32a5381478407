#include "tests/unit/unit.h"

#include "channels/worker/call/outcome.h"

static const struct ending_case {
    const char *name;
    struct call_ending ending;
    enum cause want;
} endings[] = {
    { "busy", { .cause = CALL_BUSY }, CAUSE_BUSY },
    { "cleared while ringing", { .cause = CALL_NORMAL }, CAUSE_NO_ANSWER },
    { "congestion", { .cause = CALL_CONGESTION }, CAUSE_NETWORK },
    { "our span fails in the call",
      { CALL_PORT_DOWN, true, LINK_RUNNING, true, false, CHANNEL_TEXT, false, false },
      CAUSE_POSTPONED },
    { "a person answers",
      { CALL_NORMAL, true, LINK_END_NO_PEER, false, false, CHANNEL_TEXT, false, false },
      CAUSE_NOT_SMS_PHONE },
    { "a person hangs up",
      { CALL_NORMAL, true, LINK_RUNNING, false, false, CHANNEL_TEXT, false, false },
      CAUSE_NOT_SMS_PHONE },
    { "a telephone hangs up",
      { CALL_NORMAL, true, LINK_RUNNING, true, false, CHANNEL_TEXT, false, false },
      CAUSE_NETWORK },
    { "noise hides a telephone",
      { CALL_NORMAL, true, LINK_END_NO_PEER, false, false, CHANNEL_TEXT, true, false },
      CAUSE_NETWORK },
    { "noise hides a fax machine",
      { CALL_NORMAL, true, LINK_END_NO_PEER, false, false, CHANNEL_FAX, true, false },
      CAUSE_NETWORK },
    { "a listener hangs up on noise",
      { CALL_NORMAL, true, LINK_RUNNING, false, false, CHANNEL_VOICE, true, false },
      CAUSE_NETWORK },
    { "time is up after progress",
      { CALL_NORMAL, true, LINK_END_RELEASED, true, true, CHANNEL_TEXT, false, false },
      CAUSE_POSTPONED },
    { "released with no progress must cost a try",
      { CALL_NORMAL, true, LINK_END_RELEASED, true, false, CHANNEL_TEXT, false, false },
      CAUSE_NETWORK },
};

static void test_ending(void **state)
{
    const struct ending_case *c = *state;
    assert_int_equal(outcome_of_call(&c->ending), c->want);
}

static void test_no_media(void **state)
{
    (void)state;
    struct call_ending ending = {
        .cause = CALL_NORMAL, .answered = true, .link_end = LINK_END_NO_PEER, .channel = CHANNEL_FAX
    };
    assert_int_equal(outcome_of_call(&ending), CAUSE_INCOMPATIBLE);
    assert_null(outcome_line_fault(&ending));

    ending.no_media = true;
    assert_int_equal(outcome_of_call(&ending), CAUSE_NETWORK);
    assert_string_equal(outcome_line_fault(&ending), "no media");

    ending.channel = CHANNEL_TEXT;
    assert_int_equal(outcome_of_call(&ending), CAUSE_NOT_SMS_PHONE);
    assert_string_equal(outcome_line_fault(&ending), "no media");

    ending.cause = CALL_FAILED; /* the driver says why */
    assert_null(outcome_line_fault(&ending));

    ending.cause = CALL_NORMAL;
    ending.channel = CHANNEL_VOICE;
    assert_null(outcome_line_fault(&ending));
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_no_media) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, endings, test_ending);
    return failures;
}
