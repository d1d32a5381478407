#include "tests/unit/unit.h"

#include "gateway/model/wait.h"

enum { NOW_MS = 5000, LATER_MS = 9000 };

#define TO_LINK .channel = CHANNEL_SMPP, .target = "c", .recipient = "36", .due_ms = LATER_MS
#define TO_LINE .channel = CHANNEL_TEXT, .target = "21", .line_group = "g", .due_ms = LATER_MS

static const struct wait_case {
    const char *name;
    struct message message;
    enum peer_condition condition;
    int64_t want_ms;
    const char *want;
} waits[] = {
    { "new",
      { .stage = STAGE_WAITING, .due_ms = DUE_AT_ONCE },
      PEER_DOWN,
      NOW_MS,
      "It waits for the scheduler to route it." },
    { "scheduled",
      { .stage = STAGE_WAITING, .status = STATUS_SCHEDULED, .due_ms = LATER_MS },
      PEER_DOWN,
      LATER_MS,
      "It waits for its send time." },
    { "held", { .stage = STAGE_HELD, TO_LINK }, PEER_DOWN, 0, "The operator holds it." },
    { "ready",
      { .stage = STAGE_READY, TO_LINK },
      PEER_UP,
      NOW_MS,
      "It waits its turn for the SMPP peer \"c\"." },
    { "down",
      { .stage = STAGE_READY, TO_LINE },
      PEER_DOWN,
      LATER_MS,
      "It waits for the line 21, in the group of lines \"g\", which is down: why." },
    { "leased",
      { .stage = STAGE_READY, .lease_id = 1, TO_LINK },
      PEER_DOWN,
      NOW_MS,
      "It is being delivered to the SMPP peer \"c\"." },
    { "behind",
      { .stage = STAGE_WAITING, .turn = TURN_BEHIND, TO_LINK },
      PEER_UP,
      NOW_MS,
      "It waits behind an earlier message to 36, to keep their order." },
    { "a retry",
      { .stage = STAGE_RETRY, .cause = CAUSE_NO_ANSWER, TO_LINE },
      PEER_UP,
      LATER_MS,
      "It waits for a retry on the line 21, in the group of lines \"g\". The last attempt ended "
      "with: no answer." },
    { "the night",
      { .stage = STAGE_WAITING, .recipient = "21", .due_ms = LATER_MS },
      PEER_DOWN,
      LATER_MS,
      "It waits for the hours in which 21 may be disturbed." },
};

static void test_wait(void **state)
{
    const struct wait_case *c = *state;
    struct wait wait;
    wait_describe(&c->message, c->condition, "why", NULL, NOW_MS, &wait);
    assert_string_equal(wait.sentence, c->want);
    assert_int_equal(wait.next_ms, c->want_ms);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, waits, test_wait);
    return failures;
}
