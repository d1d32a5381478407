#include "channels/worker/record/packets.h"

#include <math.h>

#include "gateway/base/text.h"
#include "gateway/process/metrics.h"

/* Half of all 160-character frames are damaged at 1%. The telephone's opening frame is a tenth as
 * long, so it takes more to explain that nothing at all was heard. */
#define EXPLAINS_DAMAGE_PERCENT 0.5
#define EXPLAINS_SILENCE_PERCENT 2.0

static double percent(unsigned part, unsigned whole)
{
    return whole ? 100.0 * part / whole : 0;
}

static double loss_percent(const struct call_quality *quality)
{
    return percent(quality->lost, quality->expected);
}

static json_t *tenths(double value)
{
    return json_real(round(value * 10) / 10);
}

static json_t *describe(const struct call_quality *quality)
{
    json_t *packets =
        json_pack("{sI sI sI so so sb}", "expected", (json_int_t)quality->expected, "lost",
                  (json_int_t)quality->lost, "repaired", (json_int_t)quality->repaired,
                  "loss_percent", tenths(loss_percent(quality)), "jitter_ms",
                  tenths(quality->jitter_ms), "redundant", quality->redundant);

    if (quality->far_expected) {
        json_object_set_new(packets, "far_loss_percent",
                            tenths(percent(quality->far_lost, quality->far_expected)));
        json_object_set_new(packets, "far_jitter_ms", tenths(quality->far_jitter_ms));
    }
    return packets;
}

static void explain(const struct call_quality *quality, struct attempt *attempt)
{
    double far = percent(quality->far_lost, quality->far_expected);
    /* RTCP does not say what was repaired. With a copy, two in a row must be lost to do harm. */
    double harmful = fmax(percent(quality->lost - quality->repaired, quality->expected),
                          quality->redundant ? far * far / 100 : far);

    if (attempt->cause == CAUSE_NOT_SMS_PHONE && harmful >= EXPLAINS_SILENCE_PERCENT)
        attempt->cause = CAUSE_NETWORK;
    if (attempt->cause == CAUSE_NETWORK && harmful >= EXPLAINS_DAMAGE_PERCENT)
        TEXT_FORMAT(attempt->detail, "%ld%% of packets were lost",
                    lround(fmax(loss_percent(quality), far)));
}

void packets_record(const struct call_quality *quality, struct attempt *attempt)
{
    if (!quality->media)
        return;
    attempt->trace = attempt->trace ? attempt->trace : json_object();
    json_object_set_new(attempt->trace, "media", json_string(quality->media));
    json_object_set_new(attempt->trace, "packets", describe(quality));
    explain(quality, attempt);
}

void packets_measure(const struct call_quality *quality, const char *port)
{
    if (quality->expected) {
        metrics_observe(METRIC_PACKET_LOSS, port, loss_percent(quality) / 100);
        metrics_observe(METRIC_JITTER_SECONDS, port, quality->jitter_ms / 1000);
    }
    if (quality->far_expected)
        metrics_observe(METRIC_FAR_PACKET_LOSS, port,
                        percent(quality->far_lost, quality->far_expected) / 100);
}
