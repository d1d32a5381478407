#include "tests/unit/unit.h"

#include "gateway/service/deliver/verdict.h"

static const struct verdict_case {
    const char *name;
    enum stage stage;
    int tries;
    enum cause cause;
    enum verdict_action want;
    int64_t want_wait_ms;
    bool single_shot;
} verdicts[] = {
    { "delivered", STAGE_READY, 0, CAUSE_DELIVERED, VERDICT_END, 0, false },
    { "a permanent fault is not retried", STAGE_READY, 0, CAUSE_UNASSIGNED, VERDICT_END, 0, false },
    { "first retry", STAGE_READY, 0, CAUSE_BUSY, VERDICT_RETRY, 1000, false },
    { "last retry", STAGE_READY, 1, CAUSE_MEMORY_FULL, VERDICT_RETRY, 2000, false },
    { "retries used up", STAGE_READY, 2, CAUSE_BUSY, VERDICT_END, 0, false },
    { "our own fault is free", STAGE_READY, 2, CAUSE_POSTPONED, VERDICT_RESUME, 0, false },
    { "taken along early", STAGE_RETRY, 2, CAUSE_REFUSED, VERDICT_RESUME, 0, false },
    { "handed on", STAGE_READY, 0, CAUSE_HANDED_ON, VERDICT_AWAIT, 0, false },
    { "the listener declined", STAGE_READY, 0, CAUSE_DECLINED, VERDICT_REPLAN, 0, false },
    { "a single shot", STAGE_READY, 0, CAUSE_BUSY, VERDICT_END, 0, true },
    { "that we did not fire", STAGE_READY, 0, CAUSE_POSTPONED, VERDICT_RESUME, 0, true },
};

static void test_verdict(void **state)
{
    const struct verdict_case *c = *state;
    const struct config config = { .delivery.retries = { 2, { 1000, 2000 } } };
    const struct message message = { .stage = c->stage,
                                     .tries = c->tries,
                                     .single_shot = c->single_shot };

    struct verdict verdict = verdict_on(&config, &message, &(struct attempt){ .cause = c->cause });
    assert_int_equal(verdict.action, c->want);
    assert_int_equal(verdict.wait_ms, c->want_wait_ms);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, verdicts, test_verdict);
    return failures;
}
