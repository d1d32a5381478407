#include "tests/unit/dsp/repeats.h"

#include "tests/unit/unit.h"

enum { PAUSE_SAMPLES = 2000, TP_RD = 0x04, TEXT_AT = 14 };

#define LOSSY(...)                                                                                 \
    {                                                                                              \
        .snr_db = 30, .mixed = true, .line = { __VA_ARGS__ }                                       \
    }

const struct repeats_path repeats_paths[] = {
    { "2% loss", 97, LOSSY(.loss_ratio = 0.02f) },
    { "5% loss", 90, LOSSY(.loss_ratio = 0.05f) },
    { "10% loss", 60, LOSSY(.loss_ratio = 0.1f) },
    { "no loss, SNR of -1 dB", 90, { .snr_db = -1 } },
    { "the same with the impairment mix", 0, { .snr_db = -1, .mixed = true } },
    { "5% loss in bursts of 3", 0, LOSSY(.loss_ratio = 0.05f, .loss_run = 3) },
    { "10% loss in bursts of 3", 0, LOSSY(.loss_ratio = 0.1f, .loss_run = 3) },
    { "5% loss, last packet repeated", 0, LOSSY(.loss_ratio = 0.05f, .concealment_gain = 1) },
    { "10% loss, last packet repeated", 0, LOSSY(.loss_ratio = 0.1f, .concealment_gain = 1) },
    { "5% loss, repeated 3 dB softer", 0, LOSSY(.loss_ratio = 0.05f, .concealment_gain = 0.7f) },
    { "5% loss, concealed as speech",
      0,
      { .snr_db = 30, .mixed = true, .pitch_concealment = true, .line.loss_ratio = 0.05f } },
    { "5% loss, a sentence in UCS-2",
      0,
      { .snr_db = 30,
        .mixed = true,
        .ucs2_text = "See you at the station at 10:00, by the clock. ",
        .line.loss_ratio = 0.05f } },
    { "5% loss, one letter throughout",
      0,
      { .snr_db = 30, .mixed = true, .ucs2_text = "a", .line.loss_ratio = 0.05f } },
    { 0 },
};

void repeats_begin(struct repeats_call *call, const struct trial_setup *setup,
                   enum repeats_change change, uint64_t seed)
{
    call->setup = *setup;
    call->setup.pause_samples = PAUSE_SAMPLES;
    call->change = change;
    call->seed = seed;
    call->copies = call->reports = 0;
    call->taken = call->wrong = false;
}

static void change_frame(struct repeats_call *call)
{
    struct trial *trial = &call->trial;
    uint64_t seed = call->seed;
    if (call->change == REPEATS_TP_RD) {
        trial->bytes[2] ^= TP_RD;
    } else {
        size_t bit = 7 * (unit_random(&seed) % ((trial->len - 1 - TEXT_AT) * 8 / 7));
        unsigned flips = (1 + unit_random(&seed) % 127) << bit % 8;
        trial->bytes[TEXT_AT + bit / 8] ^= (uint8_t)flips;
        trial->bytes[TEXT_AT + bit / 8 + 1] ^= (uint8_t)(flips >> 8);
    }
    unsigned sum = 0;
    for (size_t i = 0; i < trial->len - 1; i++)
        sum += trial->bytes[i];
    trial->bytes[trial->len - 1] = (uint8_t)-sum;
}

bool repeats_next(struct repeats_call *call)
{
    if (call->taken || call->copies == REPEATS_COPIES)
        return false;
    uint64_t seed = call->seed * REPEATS_COPIES + call->copies;
    if (call->change != REPEATS_SAME && call->copies == 1 + call->seed % 2)
        change_frame(call);
    if (call->copies++ == 0)
        trial_make(&call->trial, &call->setup, seed);
    else
        trial_repeat(&call->trial, &call->setup, seed);
    call->reports = 0;
    return true;
}

void repeats_judge(void *arg, const struct modem_frame *frame)
{
    struct repeats_call *call = arg;
    call->reports++;
    if (frame->verdict != MODEM_FRAME_OK || call->taken)
        return;
    struct trial_result result = { .trial = &call->trial };
    trial_judge(&result, frame);
    call->taken = true;
    call->wrong = !result.right;
}

struct repeats_result repeats_run(const struct trial_setup *setup, enum repeats_change change,
                                  unsigned calls)
{
    static struct repeats_call call;
    struct repeats_result result = { 0 };
    for (unsigned seed = 0; seed < calls; seed++) {
        struct modem_rx *rx = modem_rx_new(repeats_judge, &call);
        repeats_begin(&call, setup, change, seed);
        for (unsigned reports = 0; reports < REPEATS_COPIES && repeats_next(&call);) {
            modem_rx_feed(rx, call.trial.samples, call.trial.count);
            reports += call.reports ? call.reports : REPEATS_COPIES;
        }
        modem_rx_free(rx);
        result.right += call.taken && !call.wrong;
        result.wrong += call.wrong;
        result.copies += call.copies;
    }
    return result;
}
