#include "tests/unit/unit.h"

#include <string.h>

#include "gateway/base/json_member.h"
#include "gateway/base/text.h"
#include "northbound/dialect/twilio_message.h"

/* Every cause stands here, so that a new one has its code chosen. */
static const struct {
    int code;
    const char *causes;
} codes[] = {
    { 30003, " unreachable busy no_answer hung_up memory_full expired " },
    { 30004, " suspended anonymous advertising declined blocked transfer_suspended "
             "transfer_anonymous transfer_refused " },
    { 30005, " unassigned " },
    { 30006,
      " not_subscribed not_sms_phone incompatible short_number fax_answered too_long_to_speak " },
    { 21612, " no_route " },
    { 21610, " opted_out " },
    { 30008, " refused network malformed no_mail_relay mail_refused not_rendered barred over_limit "
             "no_credit " },
    { 0, " delivered handed_on postponed cancelled deleted replaced " }, /* never a failure */
};

static int code_for(const char *name)
{
    char word[40];
    TEXT_FORMAT(word, " %s ", name);
    for (size_t i = 0; i < COUNT_OF(codes); i++)
        if (strstr(codes[i].causes, word))
            return codes[i].code;
    return -1;
}

static void test_every_failure_has_its_code(void **state)
{
    (void)state;
    for (enum cause cause = CAUSE_NONE + 1; cause < CAUSE_COUNT; cause++) {
        const struct cause_info *info = cause_info(cause);
        json_t *ours = json_pack("{ss ss sn}", "status", "failed", "reason", info->reason, "from");
        json_t *theirs = twilio_message_json(ours, "AC");
        int want = code_for(info->name), got = (int)json_member_integer(theirs, "error_code");
        json_decref(ours);
        json_decref(theirs);
        if (want != 0 && got != want)
            fail_msg("%s gives %d, not %d", info->name, got, want);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_every_failure_has_its_code) };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
