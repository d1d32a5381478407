#include "tests/unit/dsp/trial.h"

#include <stdlib.h>
#include <string.h>

#include <spandsp.h>

#include "dsp/level.h"
#include "tests/unit/unit.h"

enum { REPLY_GAP_SAMPLES = 200, CLOSING_SAMPLES = 600 };

static const uint8_t own_frame[] = { 0x95, 0x02, 0x00, 0x00, 0x69 };

struct sender {
    struct trial *trial;
    double cycles_per_sample[2];
    double bit_samples;
    bool whole_samples;
    double time;  /* of the next edge, as the clock has it */
    double edge;  /* the same as it is sent */
    double phase; /* there, in cycles */
};

static float uniform(uint64_t *seed, float low, float high)
{
    return low + (high - low) * (float)(unit_random(seed) >> 8) * 0x1p-24f;
}

static void send(struct sender *sender, unsigned bit, double bits)
{
    struct trial *trial = sender->trial;
    double rate = sender->cycles_per_sample[bit];
    float peak = level_peak(TRIAL_LEVEL_DBM0);
    sender->time += bits * sender->bit_samples;
    double end = sender->whole_samples ? ceil(sender->time) : sender->time;
    for (; (double)trial->count < end; trial->count++) {
        double phase = sender->phase + rate * ((double)trial->count - sender->edge);
        trial->samples[trial->count] = level_sample(peak * sinf((float)(2 * M_PI * phase)));
    }
    sender->phase += rate * (end - sender->edge);
    sender->phase -= floor(sender->phase);
    sender->edge = end;
}

static void make_bytes(struct trial *trial, const struct trial_setup *setup, uint64_t *seed)
{
    const char *text = setup->ucs2_text;
    unsigned payload_len = setup->payload_len ? setup->payload_len : 100, sum = 0;
    trial->len = payload_len + 3;
    trial->bytes[0] = 0x91;
    trial->bytes[1] = (uint8_t)payload_len;
    for (size_t i = 2; i < trial->len - 1; i++)
        trial->bytes[i] = !text   ? (uint8_t)(unit_random(seed) >> 24)
                          : i % 2 ? (uint8_t)text[(i / 2 - 1) % strlen(text)]
                                  : 0;
    for (size_t i = 0; i < trial->len - 1; i++)
        sum += trial->bytes[i];
    trial->bytes[trial->len - 1] = (uint8_t)-sum;
}

static void send_frame(struct trial *trial, const struct trial_setup *setup, uint64_t *seed)
{
    static const double tones_hz[][2] = {
        [MODEM_V23] = { 2100, 1300 }, [MODEM_BELL202] = { 2200, 1200 }
    };
    struct sender sender = { .trial = trial,
                             .bit_samples = MODEM_RATE_HZ / (1200 + 12.0 * setup->baud_percent),
                             .whole_samples = setup->whole_samples,
                             .phase = uniform(seed, 0, 1) };
    sender.time = sender.edge = (double)trial->count - uniform(seed, 0, 1);
    for (int bit = 0; bit < 2; bit++)
        sender.cycles_per_sample[bit] =
            (tones_hz[setup->standard][bit] * (1 + setup->carrier_percent / 100) +
             setup->carrier_hz) /
            MODEM_RATE_HZ;

    for (unsigned i = 0; i < setup->seizure_bits; i++)
        send(&sender, i % 2, 1);
    trial->start_sample = trial->count;
    send(&sender, 1, setup->leader_bits ? setup->leader_bits : 80);
    for (size_t i = 0; i < trial->len; i++) {
        unsigned character = 0x200u | (unsigned)trial->bytes[i] << 1;
        for (int bit = 0; bit < 10; bit++)
            send(&sender, character >> bit & 1, 1);
        trial->end_sample = trial->count;
        send(&sender, 1,
             setup->idle_fractional ? uniform(seed, 0, setup->idle_bits_max)
                                    : floorf(uniform(seed, 0, setup->idle_bits_max + 1)));
    }
    send(&sender, 1, setup->no_tail ? 0 : 5);
}

static void slip(struct trial *trial, int lost, uint64_t *seed)
{
    size_t at = (size_t)uniform(seed, (float)trial->start_sample, (float)trial->end_sample);
    int16_t *place = &trial->samples[at];
    memmove(place, place + lost, (trial->count - at - (size_t)abs(lost)) * sizeof *place);
}

static void add_ghost(struct trial *trial, float ratio, unsigned delay)
{
    for (size_t i = trial->count; i-- > delay;)
        trial->samples[i] =
            level_sample((float)trial->samples[i] + ratio * (float)trial->samples[i - delay]);
}

/* A-law has no zero, so a packet that starts with one was lost. */
static void conceal(struct trial *trial)
{
    enum { PACKET = MODEM_RATE_HZ / 50 };
    plc_state_t *plc = plc_init(NULL);
    bool was_lost = false;
    for (size_t at = PACKET; at + PACKET <= trial->count; at += PACKET) {
        bool lost = trial->samples[at] == 0 && at >= PLC_HISTORY_LEN;
        /* spandsp 0.0.6 turns its ring round with an overlapping memcpy, unless it has just been
         * given the whole history at once. */
        if (lost && !was_lost)
            plc_rx(plc, &trial->samples[at - PLC_HISTORY_LEN], PLC_HISTORY_LEN);
        (lost ? plc_fillin : plc_rx)(plc, &trial->samples[at], PACKET);
        was_lost = lost;
    }
    plc_free(plc);
}

static size_t send_own_frame(int16_t *samples, enum modem_standard standard)
{
    struct modem_burst burst = { standard, TRIAL_LEVEL_DBM0, .leader_bits = 80, .tail_bits = 5 };
    struct modem_tx *tx = modem_tx_new();
    modem_tx_start(tx, &burst, own_frame, sizeof own_frame);
    size_t count = modem_tx_fill(tx, samples, TRIAL_SAMPLES_MAX);
    modem_tx_free(tx);
    return count;
}

static void make(struct trial *trial, const struct trial_setup *given, bool new_bytes,
                 uint64_t seed)
{
    static int16_t own[TRIAL_SAMPLES_MAX];
    struct trial_setup setup = *given;
    seed *= 0x9e3779b97f4a7c15u;
    if (setup.mixed) {
        setup.line.twist_db = uniform(&seed, -3, 3);
        setup.carrier_hz = uniform(&seed, -10, 10);
        setup.baud_percent = uniform(&seed, -0.3f, 0.3f);
    }
    if (setup.standard == MODEM_BELL202)
        setup.line.twist_db *= 0.8f; /* its tones are 1000 Hz apart, not 800 */
    memset(trial->samples, 0, sizeof trial->samples);
    trial->count = (size_t)uniform(&seed, 400, 600);
    if (setup.is_reply) {
        memset(own, 0, sizeof own);
        trial->count += send_own_frame(&own[trial->count], setup.standard) + REPLY_GAP_SAMPLES;
    }
    if (new_bytes)
        make_bytes(trial, &setup, &seed);
    send_frame(trial, &setup, &seed);
    trial->count += CLOSING_SAMPLES + setup.pause_samples;
    if (setup.slip_samples != 0)
        slip(trial, setup.slip_samples, &seed);
    if (setup.ghost_ratio != 0)
        add_ghost(trial, setup.ghost_ratio, setup.ghost_samples);

    setup.line.seed = unit_random(&seed);
    setup.line.noise_rms = line_noise_rms(TRIAL_LEVEL_DBM0 + setup.line.gain_db, setup.snr_db);
    setup.line.alaw = true;
    struct line *line = line_new(&setup.line);
    line_pass(line, trial->samples, setup.is_reply ? own : NULL, trial->samples, trial->count);
    line_free(line);
    if (setup.pitch_concealment)
        conceal(trial);
}

void trial_make(struct trial *trial, const struct trial_setup *setup, uint64_t seed)
{
    make(trial, setup, true, seed);
}

void trial_repeat(struct trial *trial, const struct trial_setup *setup, uint64_t seed)
{
    make(trial, setup, false, seed);
}

static bool holds(const struct modem_frame *frame, const uint8_t *bytes, size_t len)
{
    return frame->len == len && memcmp(frame->bytes, bytes, len) == 0;
}

void trial_judge(void *arg, const struct modem_frame *frame)
{
    struct trial_result *result = arg;
    bool accepted = frame->verdict == MODEM_FRAME_OK;
    if (holds(frame, result->trial->bytes, result->trial->len)) {
        result->right += accepted;
    } else if (frame->len > 0 && !holds(frame, own_frame, sizeof own_frame)) {
        result->damaged++;
        result->wrong += accepted;
    }
}
