/* The receiver on calls that Asterisk made. */
#include "tests/unit/unit.h"

#include <stdlib.h>

#include "dsp/line.h"
#include "tests/unit/dsp/recording.h"

enum { FRAMES = 70, PROTOCOL_2_CALLS = 2, SEIZURE_SAMPLES = 2000 };

struct tally {
    const struct recording *sides;
    size_t side_count;
    size_t next[RECORDING_SIDES]; /* the frame that is due */
    size_t frames, empty, others;
};

static bool is_due(const struct recording *side, size_t next, const struct modem_frame *frame)
{
    if (next == side->frame_count || recording_find(side, next, frame) != next)
        return false;
    bool protocol_2 = frame->bytes[0] < 0x80;
    uint64_t leader = side->frames[next].start_sample + (protocol_2 ? SEIZURE_SAMPLES : 0);
    assert_in_range(frame->start_sample, leader - 120, leader + 120);
    assert_float_equal(frame->level_dbm0, RECORDING_LEVEL_DBM0, 1);
    assert_int_equal(frame->standard, MODEM_V23);
    return true;
}

static void on_frame(void *arg, const struct modem_frame *frame)
{
    struct tally *tally = arg;
    for (size_t side = 0; side < tally->side_count; side++) {
        if (frame->verdict == MODEM_FRAME_OK &&
            is_due(&tally->sides[side], tally->next[side], frame)) {
            tally->next[side]++;
            tally->frames++;
            return;
        }
    }
    ++*(frame->verdict == MODEM_FRAME_EMPTY ? &tally->empty : &tally->others);
}

static const struct listening {
    const char *name;
    size_t sides;
    float snr_db;
} listenings[] = {
    { "each side alone", 1, 200 },
    { "both sides mixed", 2, 200 },
    { "each side at 5 dB", 1, 5 },
    { "both sides at 8 dB", 2, 8 },
};

static void hear(struct tally *tally, float snr_db, uint64_t seed)
{
    static int16_t heard[RECORDING_SAMPLES_MAX];
    size_t count = tally->sides[0].count;
    struct line *line = line_new(&(struct line_model){
        .seed = seed, .echo_ratio = 1, .noise_rms = line_noise_rms(RECORDING_LEVEL_DBM0, snr_db) });
    line_pass(line, tally->sides[0].samples, tally->side_count > 1 ? tally->sides[1].samples : NULL,
              heard, count);
    line_free(line);
    struct modem_rx *rx = modem_rx_new(on_frame, tally);
    modem_rx_feed(rx, heard, count);
    assert_false(modem_rx_busy(rx));
    modem_rx_free(rx);
}

static void test_every_frame_is_heard(void **state)
{
    const struct listening *listening = *state;
    size_t count;
    struct recording *all = recording_load_all(unit_shared_path("recordings"), &count);
    assert_non_null(all);
    struct tally tally = { .side_count = listening->sides };
    for (size_t i = 0; i < count; i += listening->sides) {
        tally.sides = &all[i];
        tally.next[0] = tally.next[1] = 0;
        hear(&tally, listening->snr_db, i);
    }
    free(all);
    assert_int_equal(tally.frames, FRAMES);
    assert_int_equal(tally.empty, PROTOCOL_2_CALLS);
    assert_int_equal(tally.others, 0);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, listenings, test_every_frame_is_heard);
    return failures;
}
