#include "tests/unit/unit.h"

#include <stdio.h>
#include <string.h>

#include "gateway/base/text.h"
#include "gateway/model/state.h"

/* Every legal step, written out again by hand: "event>stage/status". With no status, the message
 * keeps the one that it had. Whatever is missing from a row must be refused. */
#define ENDS "deliver>done/delivered fail>done/failed expire>done/expired cancel>done/cancelled "
#define PLANNED                                                                                    \
    "amend>waiting/queued reschedule>waiting/scheduled defer>waiting queue>ready/queued "          \
    "transfer>following/sent "

static const struct stage_case {
    const char *name;
    const char *steps;
} stages[] = {
    { "new", "accept>waiting/queued schedule>waiting/scheduled receive>done/received " },
    { "waiting", "gather>joining " PLANNED "hold>held " ENDS },
    { "ready", PLANNED "miss>retry resume>ready hand_on>awaiting/sent hold>held " ENDS },
    { "retry", PLANNED "resume>retry hold>held " ENDS },
    { "joining", "join>following cancel>done/cancelled " },
    { "following", ENDS },
    { "awaiting", ENDS },
    { "held", "release>waiting fail>done/failed expire>done/expired cancel>done/cancelled " },
    { "done", "" },
};
_Static_assert(COUNT_OF(stages) == STAGE_COUNT, "every stage has a row");

static struct message message_in(enum stage stage, enum status status)
{
    return (struct message){
        .stage = stage, .status = status, .due_ms = 7, .lease_id = 9, .queue = "q"
    };
}

static bool keeps_status(enum stage stage, enum message_event event)
{
    struct message a = message_in(stage, STATUS_QUEUED), b = message_in(stage, STATUS_SCHEDULED);
    state_step(&a, event, NULL);
    state_step(&b, event, NULL);
    return a.status == STATUS_QUEUED && b.status == STATUS_SCHEDULED;
}

static void test_every_event_in_a_stage(void **state)
{
    const struct stage_case *c = *state;
    enum stage stage = (enum stage)text_index(stage_names, STAGE_COUNT, c->name);
    struct writer taken = { 0 };
    for (enum message_event event = 0; event < EVENT_COUNT; event++) {
        struct message message = message_in(stage, STATUS_QUEUED);
        struct fault fault;
        if (state_step(&message, event, &fault) != SMC_OK) {
            assert_false(state_allows(stage, event));
            assert_non_null(strstr(fault.detail, c->name));
            assert_non_null(strstr(fault.detail, message_event_names[event]));
            assert_int_equal(message.stage, stage);
            assert_int_equal(message.lease_id, 9);
            continue;
        }
        writer_format(&taken, "%s>%s", message_event_names[event], stage_names[message.stage]);
        if (!keeps_status(stage, event))
            writer_format(&taken, "/%s", status_names[message.status]);
        writer_text(&taken, " ");
        assert_int_equal(message.lease_id, 0);
    }
    assert_string_equal(writer_string(&taken), c->steps);
    writer_free(&taken);
}

static const struct clearing_case {
    const char *name;
    enum message_event event;
    const char *want_queue;
    int64_t want_due_ms;
} clearings[] = {
    { "a deferred message leaves its queue", EVENT_DEFER, "", 7 },
    { "a missed one stays, to go along", EVENT_MISS, "q", 7 },
    { "one that is handed on leaves its queue", EVENT_HAND_ON, "", 7 },
    { "a follower is never due", EVENT_TRANSFER, "q", 0 },
    { "an ended one is nowhere", EVENT_FAIL, "", 0 },
};

static void test_what_a_step_clears(void **state)
{
    const struct clearing_case *c = *state;
    struct message message = message_in(STAGE_READY, STATUS_QUEUED);
    assert_int_equal(state_step(&message, c->event, NULL), SMC_OK);
    assert_string_equal(message.queue, c->want_queue);
    assert_int_equal(message.due_ms, c->want_due_ms);
}

static void test_endings(void **state)
{
    (void)state;
    assert_int_equal(state_ending(CAUSE_DELIVERED), EVENT_DELIVER);
    assert_int_equal(state_ending(CAUSE_EXPIRED), EVENT_EXPIRE);
    assert_int_equal(state_ending(CAUSE_CANCELLED), EVENT_CANCEL);
    assert_int_equal(state_ending(CAUSE_REPLACED), EVENT_CANCEL);
    assert_int_equal(state_ending(CAUSE_BUSY), EVENT_FAIL);
}

/* The diagram has one line "from --> to: events" for each pair of stages that a step joins. */
static void test_the_manual_draws_the_table(void **state)
{
    (void)state;
    struct writer want = { 0 }, drawn = { 0 };
    for (enum stage from = 0; from < STAGE_COUNT; from++)
        for (enum stage to = 0; to < STAGE_COUNT; to++) {
            bool joined = false;
            for (enum message_event event = 0; event < EVENT_COUNT; event++) {
                struct message message = message_in(from, STATUS_QUEUED);
                if (state_step(&message, event, NULL) != SMC_OK || message.stage != to)
                    continue;
                if (!joined)
                    writer_format(&want, "    %s --> %s:", stage_names[from], stage_names[to]);
                writer_format(&want, "%s %s", joined ? "," : "", message_event_names[event]);
                joined = true;
            }
            writer_text(&want, joined ? "\n" : "");
        }
    FILE *manual = fopen("docs/architecture.md", "r");
    assert_non_null(manual);
    for (char line[256]; fgets(line, sizeof line, manual);)
        if (strstr(line, " --> "))
            writer_text(&drawn, line);
    fclose(manual);
    assert_string_equal(writer_string(&drawn), writer_string(&want));
    writer_free(&want);
    writer_free(&drawn);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_endings),
                                        cmocka_unit_test(test_the_manual_draws_the_table) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, stages, test_every_event_in_a_stage);
    RUN_TABLE(failures, clearings, test_what_a_step_clears);
    return failures;
}
