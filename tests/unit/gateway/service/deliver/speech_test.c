#include "tests/unit/unit.h"

#include <stdlib.h>

#include "gateway/service/deliver/plan.h"
#include "gateway/service/deliver/speech.h"
#include "gateway/service/deliver/verdict.h"

#define AT(hour, minute) (((INT64_C(20000) * 24 + (hour)) * 60 + (minute)) * 60000)

static const struct hours_case {
    const char *name;
    const char *hours;
    int64_t now_ms;
    int32_t utc_offset_s;
    enum plan_action want;
    int64_t want_until_ms;
} hours[] = {
    { "just before they open", "08:00-21:30", AT(6, 55), 3600, PLAN_WAIT, AT(7, 0) },
    { "as they open", "08:00-21:30", AT(7, 0), 3600, PLAN_QUEUE, AT(20, 30) },
    { "as they close", "08:00-21:30", AT(20, 30), 3600, PLAN_WAIT, AT(20, 40) },
    { "west of Greenwich", "08:00 - 21:30", AT(1, 0), -5 * 3600, PLAN_QUEUE, AT(2, 30) },
    { "past midnight", "22:00-06:00", AT(23, 0), 0, PLAN_QUEUE, AT(30, 0) },
    { "any", "any", AT(3, 0), 0, PLAN_QUEUE, INT64_MAX },
};

static enum smc_err load(const char *speaking_hours, struct config **config)
{
    char *setting = memory_format("speech.hours=%s", speaking_hours);
    const struct config_source source = { .overrides = (const char *[]){ setting },
                                          .override_count = 1 };
    enum smc_err err = config_load(&source, config, &(struct fault){ 0 });
    free(setting);
    return err;
}

static struct message greeting(void)
{
    struct message message = { .recipient = "+33199006000", .expires_ms = INT64_MAX };
    assert_int_equal(body_from_text(&message.body, "Bonjour", 7, NULL, NULL), SMC_OK);
    return message;
}

static void test_hours(void **state)
{
    const struct hours_case *c = *state;
    struct config *config;
    struct message message = greeting();
    assert_int_equal(load(c->hours, &config), SMC_OK);

    struct plan plan =
        plan_message(&(struct situation){ .config = config,
                                          .now_ms = c->now_ms,
                                          .message = &message,
                                          .line = &(struct subscriber){ .clip = true },
                                          .utc_offset_s = c->utc_offset_s });
    assert_int_equal(plan.action, c->want);
    assert_int_equal(plan.until_ms, c->want_until_ms);
    message_clear(&message);
    config_free(config);
}

static void test_impossible_hours_are_refused(void **state)
{
    (void)state;
    static const char *const wrong[] = { "", "8-21", "08:00-25:00", "08:00-08:00", "08:00-21:30x" };
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        assert_int_equal(load(wrong[i], &(struct config *){ NULL }), SMC_ERR_INVALID);
}

static const struct fall_back_case {
    const char *name;
    enum message_kind kind;
    enum channel channel, medium;
    uint8_t pid;
    enum verdict_action want;
} fall_backs[] = {
    { "a text", KIND_TEXT, CHANNEL_TEXT, CHANNEL_NONE, 0, VERDICT_SPEAK },
    { "speech itself", KIND_TEXT, CHANNEL_VOICE, CHANNEL_NONE, 0, VERDICT_END },
    { "a fax", KIND_TEXT, CHANNEL_FAX, CHANNEL_FAX, 0, VERDICT_END },
    { "text only", KIND_TEXT, CHANNEL_TEXT, CHANNEL_TEXT, 0, VERDICT_END },
    { "a report", KIND_REPORT, CHANNEL_TEXT, CHANNEL_NONE, 0, VERDICT_END },
    { "a command's answer", KIND_NOTICE, CHANNEL_TEXT, CHANNEL_NONE, 0, VERDICT_END },
    { "a silent message", KIND_TEXT, CHANNEL_TEXT, CHANNEL_NONE, 0x40, VERDICT_END },
};

static void test_after_the_last_retry(void **state)
{
    const struct fall_back_case *c = *state;
    const struct config config = { .speech.enabled = true };
    struct message message = greeting();
    message.kind = c->kind;
    message.channel = c->channel;
    message.medium = c->medium;
    message.pid = c->pid;
    assert_int_equal(verdict_on(&config, &message, &(struct attempt){ .cause = CAUSE_BUSY }).action,
                     c->want);
    message_clear(&message);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_impossible_hours_are_refused) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, hours, test_hours);
    RUN_TABLE(failures, fall_backs, test_after_the_last_retry);
    return failures;
}
