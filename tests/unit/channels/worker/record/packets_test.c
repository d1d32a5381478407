#include "channels/worker/record/packets.h"

#include "tests/unit/unit.h"

#define RTP .media = "rtp", .expected = 200

static const struct loss_case {
    const char *name;
    struct call_quality quality;
    enum cause cause, want;
    const char *detail;
} losses[] = {
    { "nothing was heard",
      { RTP, .lost = 12 },
      CAUSE_NOT_SMS_PHONE,
      CAUSE_NETWORK,
      "6% of packets were lost" },
    { "a person on a fair line",
      { RTP, .lost = 2 },
      CAUSE_NOT_SMS_PHONE,
      CAUSE_NOT_SMS_PHONE,
      "SIP BYE" },
    { "frames were damaged",
      { RTP, .lost = 2 },
      CAUSE_NETWORK,
      CAUSE_NETWORK,
      "1% of packets were lost" },
    { "all was repaired",
      { RTP, .lost = 12, .repaired = 12 },
      CAUSE_NETWORK,
      CAUSE_NETWORK,
      "SIP BYE" },
    { "ours were lost",
      { RTP, .far_expected = 100, .far_lost = 4 },
      CAUSE_NETWORK,
      CAUSE_NETWORK,
      "4% of packets were lost" },
    { "ours had copies",
      { RTP, .redundant = true, .far_expected = 100, .far_lost = 4 },
      CAUSE_NETWORK,
      CAUSE_NETWORK,
      "SIP BYE" },
    { "a refusal stands", { RTP, .lost = 12 }, CAUSE_REFUSED, CAUSE_REFUSED, "SIP BYE" },
    { "no packets on a span", { 0 }, CAUSE_NETWORK, CAUSE_NETWORK, "SIP BYE" },
};

static void test_loss(void **state)
{
    const struct loss_case *c = *state;
    struct attempt attempt = { .cause = c->cause, .detail = "SIP BYE" };

    packets_record(&c->quality, &attempt);
    assert_int_equal(attempt.cause, c->want);
    assert_string_equal(attempt.detail, c->detail);
    assert_int_equal(attempt.trace != NULL, c->quality.media != NULL);
    json_t *packets = json_object_get(attempt.trace, "packets");
    assert_true(json_real_value(json_object_get(packets, "loss_percent")) == c->quality.lost / 2.0);
    assert_int_equal(json_object_get(packets, "far_loss_percent") != NULL,
                     c->quality.far_expected != 0);
    json_decref(attempt.trace);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, losses, test_loss);
    return failures;
}
