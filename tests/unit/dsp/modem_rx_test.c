/* What the receiver reports, and when, on bursts from our transmitter. */
#include "tests/unit/unit.h"

#include <string.h>

#include "dsp/level.h"
#include "dsp/line.h"
#include "dsp/modem.h"

#define MS(ms) ((size_t)(ms)*8)

enum { TAPE_SAMPLES = 4 * MODEM_RATE_HZ, REPORTS_MAX = 128, START = 803, BIT_THIRDS = 20 };

static const struct modem_burst usual = { MODEM_V23, -14, .leader_bits = 80, .tail_bits = 5 };
static const uint8_t ack[] = { 0x95, 0x02, 0x00, 0x00, 0x69 };
static const uint8_t data[] = { 0x91, 0x16, 0x01, 0x01, 0x0a, 0x81, 0x10, 0x99, 0x00,
                                0x10, 0x20, 0x00, 0xf1, 0x0b, 0xc8, 0x32, 0x9b, 0xfd,
                                0x06, 0xdd, 0xdf, 0x72, 0x36, 0x19, 0xe2 };

static int16_t tape[TAPE_SAMPLES];
static struct hearing {
    struct modem_frame frames[REPORTS_MAX];
    size_t reported_at[REPORTS_MAX];
    size_t count, now;
    size_t busy_from, busy_until, busy_samples;
} heard;

static int clear_tape(void **state)
{
    (void)state;
    memset(tape, 0, sizeof tape);
    return 0;
}

/* Adds a burst to what is on the tape, and returns where it ends. */
static size_t record(size_t at, struct modem_burst burst, const uint8_t *bytes, size_t len)
{
    struct modem_tx *tx = modem_tx_new();
    modem_tx_start(tx, &burst, bytes, len);
    for (int16_t sample; modem_tx_fill(tx, &sample, 1) == 1; at++)
        tape[at] = (int16_t)(tape[at] + sample);
    modem_tx_free(tx);
    return at;
}

static void record_tone(size_t from, size_t to, double hz, float dbm0)
{
    for (size_t i = from; i < to; i++)
        tape[i] =
            level_sample((float)tape[i] +
                         level_peak(dbm0) * (float)sin(2 * M_PI * hz * (double)i / MODEM_RATE_HZ));
}

static void add_noise(float snr_db, uint64_t seed)
{
    struct line *line =
        line_new(&(struct line_model){ .seed = seed, .noise_rms = line_noise_rms(-14, snr_db) });
    line_pass(line, tape, NULL, tape, TAPE_SAMPLES);
    line_free(line);
}

static void on_frame(void *arg, const struct modem_frame *frame)
{
    (void)arg;
    assert_in_range(heard.count, 0, REPORTS_MAX - 1);
    heard.reported_at[heard.count] = heard.now;
    heard.frames[heard.count++] = *frame;
}

static void play_in_blocks(size_t block)
{
    heard = (struct hearing){ 0 };
    struct modem_rx *rx = modem_rx_new(on_frame, NULL);
    for (size_t at = 0; at + block <= TAPE_SAMPLES; at += block) {
        heard.now = at + block;
        modem_rx_feed(rx, &tape[at], block);
        if (!modem_rx_busy(rx))
            continue;
        if (heard.busy_samples == 0)
            heard.busy_from = at;
        heard.busy_samples += block;
        heard.busy_until = heard.now;
    }
    modem_rx_free(rx);
}

static void play(void)
{
    play_in_blocks(8);
}

static void assert_frame(size_t index, enum modem_verdict verdict, const uint8_t *bytes, size_t len)
{
    assert_true(index < heard.count);
    assert_int_equal(heard.frames[index].verdict, verdict);
    assert_int_equal(heard.frames[index].len, len);
    assert_memory_equal(heard.frames[index].bytes, bytes, len);
}

static void assert_busy_throughout(size_t from, size_t to, size_t linger)
{
    assert_in_range(heard.busy_from, from, from + MS(30));
    assert_in_range(heard.busy_until, to, to + linger);
    assert_int_equal(heard.busy_samples, heard.busy_until - heard.busy_from);
}

static void test_frame_is_timed_and_measured(void **state)
{
    for (unsigned round = 0; round < 12; round++) {
        struct modem_burst burst = usual;
        burst.standard = round % 2 ? MODEM_BELL202 : MODEM_V23;
        float snr_db = 6 + 3 * (float)round;
        size_t start = START + 7 * round;
        clear_tape(state);
        size_t end = record(start, burst, data, sizeof data);
        size_t stop = end - burst.tail_bits * BIT_THIRDS / 3;
        add_noise(snr_db, round);
        play();
        assert_int_equal(heard.count, 1);
        assert_frame(0, MODEM_FRAME_OK, data, sizeof data);
        assert_int_equal(heard.frames[0].standard, burst.standard);
        assert_in_range(heard.frames[0].start_sample, start - MS(6), start + MS(6));
        assert_in_range(heard.frames[0].end_sample, stop - 3, stop + 3);
        assert_in_range(heard.reported_at[0], stop, stop + MS(12));
        assert_float_equal(heard.frames[0].level_dbm0, -14, 0.7);
        assert_float_equal(heard.frames[0].snr_db, snr_db, 2);
        assert_busy_throughout(start, end, MS(25));
    }
}

static void test_block_size_changes_nothing(void **state)
{
    static const size_t blocks[] = { 1, 7, 39, 41, 160, 1000, TAPE_SAMPLES };
    (void)state;
    record(START, usual, data, sizeof data);
    add_noise(4, 1);
    play();
    struct modem_frame first = heard.frames[0];
    for (size_t i = 0; i < COUNT_OF(blocks); i++) {
        play_in_blocks(blocks[i]);
        assert_frame(0, MODEM_FRAME_OK, data, sizeof data);
        assert_int_equal(heard.frames[0].start_sample, first.start_sample);
        assert_int_equal(heard.frames[0].end_sample, first.end_sample);
        assert_float_equal(heard.frames[0].snr_db, first.snr_db, 0);
    }
}

static void test_longest_frames_of_one_byte_value(void **state)
{
    static const uint8_t values[] = { 0x00, 0xff, 0x55, 0xaa, 0x7f, 0xfe };
    for (size_t i = 0; i < 2 * COUNT_OF(values); i++) {
        uint8_t bytes[MODEM_FRAME_MAX];
        memset(bytes, values[i / 2], sizeof bytes);
        bytes[1] = 255;
        bytes[MODEM_FRAME_MAX - 1] = 1; /* the others sum to 256 times the value, and 255 */
        struct modem_burst burst = usual;
        burst.standard = i % 2 ? MODEM_BELL202 : MODEM_V23;
        clear_tape(state);
        record(START, burst, bytes, sizeof bytes);
        add_noise(12, i);
        play();
        assert_int_equal(heard.count, 1);
        assert_frame(0, MODEM_FRAME_OK, bytes, sizeof bytes);
    }
}

static void test_bad_checksum_is_not_mended(void **state)
{
    static const uint8_t bytes[] = { 0x95, 0x02, 0x00, 0x01, 0x69 };
    (void)state;
    record(START, usual, bytes, sizeof bytes);
    play();
    assert_int_equal(heard.count, 1);
    assert_frame(0, MODEM_FRAME_BAD_CHECKSUM, bytes, sizeof bytes);
}

static void test_busy_outlasts_a_length_that_is_too_short(void **state)
{
    uint8_t bytes[sizeof data];
    (void)state;
    memcpy(bytes, data, sizeof data);
    bytes[1] = 2;
    size_t end = record(START, usual, bytes, sizeof bytes);
    add_noise(6, 1);
    play();
    assert_int_equal(heard.count, 1);
    assert_frame(0, MODEM_FRAME_BAD_CHECKSUM, bytes, 5);
    assert_busy_throughout(START, end, MS(220));
}

static void test_cut_frames_and_bare_leaders(void **state)
{
    static const size_t lens[] = { 0, 1, 2, 10, sizeof data - 1 };
    for (size_t i = 0; i < 2 * COUNT_OF(lens); i++) {
        size_t len = lens[i / 2];
        struct modem_burst burst = usual;
        burst.seizure_bits = 300;
        clear_tape(state);
        size_t end = record(START, burst, data, len);
        add_noise(i % 2 ? 6 : 200, i);
        play();
        assert_int_equal(heard.count, 1);
        assert_frame(0, len > 0 ? MODEM_FRAME_CUT : MODEM_FRAME_EMPTY, data, len);
        assert_in_range(heard.reported_at[0], end, end + MS(len > 0 ? 220 : 100));
    }
}

static void test_lost_packet_gives_one_report_after_the_burst(void **state)
{
    (void)state;
    size_t end = record(START, usual, data, sizeof data);
    memset(&tape[START + MS(120)], 0, MS(20) * sizeof *tape);
    play();
    assert_int_equal(heard.count, 1);
    assert_frame(0, MODEM_FRAME_CUT, data, 6);
    assert_busy_throughout(START, end, MS(50));
    assert_true(heard.reported_at[0] > end);
}

static void test_frames_follow_each_other_closely(void **state)
{
    for (size_t gap = 0; gap <= MS(50); gap += 37) {
        for (size_t len = sizeof data - 5; len <= sizeof data; len += 5) {
            clear_tape(state);
            record(record(START, usual, data, len) + gap, usual, ack, sizeof ack);
            play();
            assert_int_equal(heard.count, 2);
            assert_int_equal(heard.frames[0].verdict,
                             len < sizeof data ? MODEM_FRAME_CUT : MODEM_FRAME_OK);
            assert_frame(1, MODEM_FRAME_OK, ack, sizeof ack);
        }
    }
}

static void test_long_leader_and_tail_are_one_frame(void **state)
{
    (void)state;
    record(START, (struct modem_burst){ MODEM_V23, -14, .leader_bits = 2400, .tail_bits = 100 },
           ack, sizeof ack);
    play();
    assert_int_equal(heard.count, 1);
    assert_frame(0, MODEM_FRAME_OK, ack, sizeof ack);
}

static void test_reply_on_top_of_an_echo(void **state)
{
    static const float echoes_dbm0[] = { -26, -34, -50 };
    for (size_t delay = 0; delay < MS(300); delay += 101) {
        struct modem_burst echo = usual;
        echo.level_dbm0 = echoes_dbm0[delay % COUNT_OF(echoes_dbm0)];
        clear_tape(state);
        record(START, echo, data, sizeof data);
        record(START + delay, usual, ack, sizeof ack);
        play();
        size_t reply = 0;
        while (reply < heard.count && heard.frames[reply].level_dbm0 < -20)
            reply++;
        assert_frame(reply, MODEM_FRAME_OK, ack, sizeof ack);
    }
}

static void test_steady_tone_does_not_hold_the_line(void **state)
{
    (void)state;
    record_tone(START, TAPE_SAMPLES - MS(200), 1300, -14);
    add_noise(20, 1);
    play();
    assert_int_equal(heard.count, 0);
    assert_in_range(heard.busy_samples, MS(250), MS(350));
}

static void test_dtmf_keys_are_not_bursts(void **state)
{
    static const double rows[] = { 697, 770, 852, 941 }, columns[] = { 1209, 1336, 1477, 1633 };
    (void)state;
    for (size_t key = 0; key < 16; key++) {
        size_t at = START + key * MS(200);
        record_tone(at, at + MS(100), rows[key / 4], -11);
        record_tone(at, at + MS(100), columns[key % 4], -9);
    }
    play();
    assert_int_equal(heard.count, 0);
}

static void test_noise_is_not_a_burst(void **state)
{
    for (int snr_db = -30; snr_db <= 50; snr_db += 10) {
        clear_tape(state);
        add_noise((float)snr_db, (uint64_t)snr_db);
        play();
        assert_int_equal(heard.count, 0);
        assert_int_equal(heard.busy_samples, 0);
    }
}

/* Tones that leap about in pitch and level, from silence to overload, keep the search awake. */
static void test_recovers_from_wild_input(void **state)
{
    enum { WILD_SAMPLES = TAPE_SAMPLES - MS(400) };
    static const double pitches[] = { 1300, 2100, 1200, 2200, 1320, 0, 4000 };
    for (uint64_t round = 0; round < 20; round++) {
        uint64_t seed = round;
        clear_tape(state);
        for (size_t at = 0, span; at + 300 < WILD_SAMPLES; at += span) {
            span = 1 + unit_random(&seed) % (unit_random(&seed) % 8 ? 12 : 300);
            double hz = pitches[unit_random(&seed) % COUNT_OF(pitches)];
            record_tone(at, at + span, hz, 10 - (float)(unit_random(&seed) % (1 + 4 * round)));
        }
        record(WILD_SAMPLES + MS(100), usual, ack, sizeof ack);
        play();
        assert_frame(heard.count - 1, MODEM_FRAME_OK, ack, sizeof ack);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_frame_is_timed_and_measured),
        cmocka_unit_test_setup(test_block_size_changes_nothing, clear_tape),
        cmocka_unit_test(test_longest_frames_of_one_byte_value),
        cmocka_unit_test_setup(test_bad_checksum_is_not_mended, clear_tape),
        cmocka_unit_test_setup(test_busy_outlasts_a_length_that_is_too_short, clear_tape),
        cmocka_unit_test(test_cut_frames_and_bare_leaders),
        cmocka_unit_test_setup(test_lost_packet_gives_one_report_after_the_burst, clear_tape),
        cmocka_unit_test(test_frames_follow_each_other_closely),
        cmocka_unit_test_setup(test_long_leader_and_tail_are_one_frame, clear_tape),
        cmocka_unit_test(test_reply_on_top_of_an_echo),
        cmocka_unit_test_setup(test_steady_tone_does_not_hold_the_line, clear_tape),
        cmocka_unit_test_setup(test_dtmf_keys_are_not_bursts, clear_tape),
        cmocka_unit_test(test_noise_is_not_a_burst),
        cmocka_unit_test(test_recovers_from_wild_input),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
