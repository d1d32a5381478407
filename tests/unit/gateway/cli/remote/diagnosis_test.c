#include "tests/unit/unit.h"

#include <stdlib.h>
#include <string.h>

#include "gateway/base/json_member.h"
#include "gateway/base/memory.h"
#include "gateway/cli/remote/diagnosis.h"

#define FRAME(type, ok) "{'from': 'telephone', 'type': '" type "', 'ok': " #ok "}"
#define HEARD "'frames': [" FRAME("EST", true) "]"
#define P1 "{'number': '21', 'protocol': 'p1'}"

/* `problems` has every finding that is not ok, as a part of "found|advice". */
static const struct diagnosis_case {
    const char *name, *line, *outcome, *trace;
    const char *problems[2];
} cases[] = {
    { "all is well",
      P1,
      "delivered",
      HEARD ", 'level_dbm0': -30, 'snr_db': 15, 'packets': {'expected': 90, 'lost': 0}",
      { NULL } },
    { "too quiet",
      P1,
      "delivered",
      HEARD ", 'level_dbm0': -31, 'snr_db': 9",
      { "too low a level, -31 dBm0|In the adapter, raise" } },
    { "packets lost both ways",
      P1,
      "delivered",
      HEARD ", 'packets': {'expected': 200, 'lost': 12, 'far_loss_percent': 2.5}",
      { "12 of 200 packets were lost", "2.5% of our packets were lost" } },
    { "loss explains a call that heard nothing",
      P1,
      "network",
      "'packets': {'expected': 200, 'lost': 150}",
      { "failed before the telephone was heard", "150 of 200 packets" } },
    { "it asks for repeats",
      "{'number': '21', 'protocol': 'p1', 'tx_gain_db': 3}",
      "delivered",
      "'frames': [" FRAME("ERROR", true) "," FRAME("ERROR", true) "]",
      { "2 repeat(s)|Run: smcgw subscriber set '21' tx_gain_db=6" } },
    { "it never acknowledges", P1, "network", HEARD, { "acknowledge the text|Run: smcgw" } },
    { "the gain has a limit",
      "{'protocol': 'p1', 'tx_gain_db': 10}",
      "network",
      HEARD,
      { "|More gain is not possible" } },
    { "Protocol 1's NACK is no fault of the line",
      P1,
      "refused",
      "'frames': [" FRAME("NACK", true) "]",
      { "refused the text" } },
    { "Protocol 2's is",
      "{'protocol': 'p2'}",
      "delivered",
      "'frames': [" FRAME("NACK", true) "]",
      { "hears us badly" } },
    { "we hear it badly",
      P1,
      "delivered",
      "'frames': [" FRAME("ACK", false) "]",
      { "1 of the telephone's frames came damaged" } },
};

static json_t *read_json(char *text)
{
    for (char *mark = text; (mark = strchr(mark, '\''));)
        *mark = '"';
    json_t *json = json_loads(text, 0, NULL);
    assert_non_null(json);
    free(text);
    return json;
}

static void test_diagnosis(void **state)
{
    const struct diagnosis_case *c = *state;
    json_t *findings = json_array(), *line = read_json(memory_text(c->line));
    json_t *attempt = read_json(
        memory_format("{'channel': 'text', 'outcome': '%s', 'trace': {%s}}", c->outcome, c->trace));
    size_t count = 0;

    diagnose_attempt(findings, line, attempt);
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *finding = json_array_get(findings, i);
        if (json_member_integer(finding, "ok"))
            continue;
        char *said = memory_format("%s|%s", json_member_text(finding, "found"),
                                   json_member_text(finding, "advice"));
        if (count == COUNT_OF(c->problems) || !c->problems[count] ||
            !strstr(said, c->problems[count++]))
            fail_msg("it said: %s", said);
        free(said);
    }
    assert_true(count == COUNT_OF(c->problems) || !c->problems[count]);
    json_decref(attempt);
    json_decref(line);
    json_decref(findings);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, cases, test_diagnosis);
    return failures;
}
