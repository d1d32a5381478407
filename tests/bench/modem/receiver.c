#include "tests/bench/modem/receiver.h"

#include <spandsp.h>

/* Longer than any run of marks in a frame, and shorter than any leader, that the trials send. */
enum { LEADER_MARKS = 20 };
enum { FEED_SAMPLES = 160, FIRST_SEED = 1000000 };

struct framer {
    modem_frame_fn *on_frame;
    void *arg;
    struct modem_frame frame;
    bool in_frame;
    unsigned marks, position, byte;
};

static void take_byte(struct framer *framer)
{
    struct modem_frame *frame = &framer->frame;
    frame->bytes[frame->len++] = (uint8_t)framer->byte;
    if (frame->len < 3 || frame->len < frame->bytes[1] + 3u)
        return;
    unsigned sum = 0;
    for (size_t i = 0; i < frame->len; i++)
        sum += frame->bytes[i];
    frame->verdict = sum % 256 == 0 ? MODEM_FRAME_OK : MODEM_FRAME_BAD_CHECKSUM;
    framer->on_frame(framer->arg, frame);
    framer->in_frame = false;
}

/* As lenient as can be: every run of marks starts afresh, and a bad stop bit is passed over. */
static void take_bit(void *arg, int bit)
{
    struct framer *framer = arg;
    if (bit < 0)
        return;
    framer->marks = bit ? framer->marks + 1 : 0;
    if (framer->marks >= LEADER_MARKS) {
        framer->in_frame = true;
        framer->frame.len = framer->position = 0;
    } else if (!framer->in_frame) {
        return;
    } else if (framer->position == 0) {
        framer->position = bit ? 0 : 1;
    } else if (framer->position++ <= 8) {
        framer->byte = (framer->byte >> 1 | (unsigned)bit << 7) & 0xff;
    } else {
        framer->position = 0;
        take_byte(framer);
    }
}

static size_t block_at(size_t at, size_t count)
{
    return count - at < FEED_SAMPLES ? count - at : FEED_SAMPLES;
}

void receiver_hear(enum receiver receiver, enum modem_standard standard, const int16_t *samples,
                   size_t count, modem_frame_fn *on_frame, void *arg)
{
    if (receiver <= RECEIVER_OURS) {
        struct modem_rx *rx = modem_rx_new(on_frame, arg);
        if (receiver == RECEIVER_PLAIN)
            modem_rx_make_plain(rx);
        for (size_t at = 0; at < count; at += FEED_SAMPLES)
            modem_rx_feed(rx, &samples[at], block_at(at, count));
        modem_rx_free(rx);
        return;
    }
    struct framer framer = { .on_frame = on_frame, .arg = arg };
    const fsk_spec_t *spec = &preset_fsk_specs[standard == MODEM_V23 ? FSK_V23CH1 : FSK_BELL202];
    int mode = receiver == RECEIVER_SPANDSP_SYNC ? FSK_FRAME_MODE_SYNC : FSK_FRAME_MODE_ASYNC;
    fsk_rx_state_t *rx = fsk_rx_init(NULL, spec, mode, take_bit, &framer);
    fsk_rx_signal_cutoff(rx, -60);
    for (size_t at = 0; at < count; at += FEED_SAMPLES)
        fsk_rx(rx, &samples[at], (int)block_at(at, count));
    fsk_rx_free(rx);
}

void receiver_try(const struct trial_setup *setup, unsigned trials, enum receiver first,
                  enum receiver last, struct trial_result results[RECEIVERS])
{
    static struct trial trial;
    for (unsigned seed = 0; seed < trials; seed++) {
        trial_make(&trial, setup, FIRST_SEED + seed);
        for (enum receiver receiver = first; receiver <= last; receiver++) {
            results[receiver].trial = &trial;
            receiver_hear(receiver, setup->standard, trial.samples, trial.count, trial_judge,
                          &results[receiver]);
        }
    }
}

unsigned receiver_best_of_spandsp(const struct trial_result results[RECEIVERS])
{
    unsigned async = results[RECEIVER_SPANDSP_ASYNC].right;
    unsigned sync = results[RECEIVER_SPANDSP_SYNC].right;
    return async > sync ? async : sync;
}
