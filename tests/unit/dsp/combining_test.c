/* Damaged copies of a frame: when they are joined, and when they must not be. */
#include "tests/unit/unit.h"

#include <string.h>

#include "tests/unit/dsp/repeats.h"

enum { PACKET = 160, BYTE_THIRDS = 200, LEN = 33, CHECKSUM = LEN - 1, IN_LEADER = -2 };

static struct trial trial;
static struct trial_setup setup;
static struct modem_rx *rx;
static struct modem_frame last;
static unsigned reports, seed;

static void on_frame(void *arg, const struct modem_frame *frame)
{
    (void)arg;
    last = *frame;
    reports++;
}

static int begin(void **state)
{
    (void)state;
    setup = (struct trial_setup){ .snr_db = 30, .payload_len = LEN - 3, .pause_samples = 2000 };
    seed = 1;
    trial_make(&trial, &setup, seed);
    rx = modem_rx_new(on_frame, NULL);
    return 0;
}

static int end(void **state)
{
    (void)state;
    modem_rx_free(rx);
    return 0;
}

static size_t place_of(int byte)
{
    return trial.end_sample - (size_t)(LEN - byte) * BYTE_THIRDS / 3;
}

static enum modem_verdict hear(void)
{
    reports = 0;
    modem_rx_feed(rx, trial.samples, trial.count);
    assert_int_equal(reports, 1);
    return last.verdict;
}

static enum modem_verdict send_without(int first_byte, int last_byte)
{
    trial_repeat(&trial, &setup, ++seed);
    size_t from = place_of(first_byte);
    memset(&trial.samples[from], 0, (place_of(last_byte + 1) - from) * sizeof *trial.samples);
    return hear();
}

static void assert_combined(unsigned copies)
{
    assert_int_equal(last.verdict, MODEM_FRAME_OK);
    assert_int_equal(last.combined, copies);
    assert_int_equal(last.len, LEN);
    assert_memory_equal(last.bytes, trial.bytes, LEN);
}

static void change_byte(size_t index)
{
    trial.bytes[CHECKSUM] = (uint8_t)(trial.bytes[CHECKSUM] + trial.bytes[index]);
    trial.bytes[index] ^= 4;
    trial.bytes[CHECKSUM] = (uint8_t)(trial.bytes[CHECKSUM] - trial.bytes[index]);
}

static void test_holes_are_filled_from_other_copies(void **state)
{
    (void)state;
    for (setup.standard = MODEM_V23; setup.standard <= MODEM_BELL202; setup.standard++) {
        for (int idle = 0; idle < 2; idle++) {
            setup.idle_bits_max = (float)idle;
            assert_int_not_equal(send_without(5, 7), MODEM_FRAME_OK);
            send_without(20, 22);
            assert_combined(2);
        }
    }
}

static void test_leader_type_and_length_may_be_lost(void **state)
{
    (void)state;
    for (int first = IN_LEADER; first >= -8; first -= 6) {
        assert_int_not_equal(send_without(first, 2), MODEM_FRAME_OK);
        send_without(20, 22);
        assert_combined(2);
        assert_int_not_equal(send_without(20, 22), MODEM_FRAME_OK);
        send_without(first, 2);
        assert_combined(2);
    }
}

/* The checksum could supply one byte, but would then check nothing. */
static void test_a_byte_that_no_copy_heard_is_not_guessed(void **state)
{
    (void)state;
    assert_int_not_equal(send_without(5, 9), MODEM_FRAME_OK);
    assert_int_not_equal(send_without(9, 12), MODEM_FRAME_OK);
    send_without(20, 22);
    assert_combined(3);
}

static void test_a_changed_frame_is_not_filled_from_the_old_one(void **state)
{
    (void)state;
    send_without(5, 7);
    change_byte(21);
    assert_int_not_equal(send_without(20, 22), MODEM_FRAME_OK);
    send_without(12, 14);
    assert_combined(2);
}

static void test_a_change_that_could_hide_in_the_holes_is_waited_out(void **state)
{
    (void)state;
    send_without(5, 7);
    change_byte(CHECKSUM - 1);
    assert_int_not_equal(send_without(CHECKSUM - 2, CHECKSUM), MODEM_FRAME_OK);
}

static void set_checksum_by(size_t index, uint8_t checksum)
{
    trial.bytes[index] = (uint8_t)(trial.bytes[index] + trial.bytes[CHECKSUM] - checksum);
    trial.bytes[CHECKSUM] = checksum;
}

/* Read one bit late, 0x02 and its stop bit are 0x81. */
static void test_a_changed_checksum_is_not_shifted_into_the_old_one(void **state)
{
    (void)state;
    set_checksum_by(21, 0x81);
    send_without(5, 7);
    set_checksum_by(21, 0x02);
    assert_int_not_equal(send_without(20, 22), MODEM_FRAME_OK);
    send_without(12, 14);
    assert_int_equal(last.verdict, MODEM_FRAME_OK);
    assert_memory_equal(last.bytes, trial.bytes, LEN);
}

static void test_copies_are_forgotten_once_used_or_old(void **state)
{
    static const int16_t second[MODEM_RATE_HZ];
    (void)state;
    send_without(5, 7);
    assert_int_equal(send_without(20, 22), MODEM_FRAME_OK);
    assert_int_not_equal(send_without(12, 14), MODEM_FRAME_OK);
    for (int i = 0; i < 21; i++)
        modem_rx_feed(rx, second, MODEM_RATE_HZ);
    assert_int_not_equal(send_without(20, 22), MODEM_FRAME_OK);
}

static void test_marked_loss_ends_no_burst_however_long(void **state)
{
    enum { HOLE = 12 * PACKET };
    (void)state;
    size_t from = place_of(2);
    memset(&trial.samples[from], 0, HOLE * sizeof *trial.samples);
    reports = 0;
    modem_rx_feed(rx, trial.samples, from);
    modem_rx_mark_lost(rx, HOLE);
    modem_rx_feed(rx, &trial.samples[from], HOLE);
    assert_int_equal(reports, 0);
    modem_rx_feed(rx, &trial.samples[from + HOLE], trial.count - from - HOLE);
    assert_int_equal(reports, 1);
}

static void test_a_plain_receiver_judges_each_copy_alone(void **state)
{
    (void)state;
    modem_rx_make_plain(rx);
    assert_int_not_equal(send_without(5, 7), MODEM_FRAME_OK);
    assert_int_not_equal(send_without(20, 22), MODEM_FRAME_OK);
}

/* With this seed, the bytes that the concealment makes happen to keep the checksum. */
static void test_a_frame_read_through_concealment_is_withheld(void **state)
{
    (void)state;
    setup = (struct trial_setup){ .snr_db = 30,
                                  .mixed = true,
                                  .pause_samples = 2000,
                                  .pitch_concealment = true,
                                  .line.loss_ratio = 0.05f };
    trial_make(&trial, &setup, 129);
    assert_int_equal(hear(), MODEM_FRAME_DOUBTFUL);
    assert_memory_not_equal(last.bytes, trial.bytes, trial.len);
}

/* The benchmark has the figures. */
static void test_most_calls_get_through_on_each_path(void **state)
{
    enum { CALLS = 12 };
    (void)state;
    for (const struct repeats_path *path = repeats_paths; path->name; path++) {
        struct repeats_result result = repeats_run(&path->setup, REPEATS_SAME, CALLS);
        if (result.wrong || result.right < CALLS * 7 / 12)
            fail_msg("%s: %u right and %u wrong", path->name, result.right, result.wrong);
    }
}

int main(void)
{
#define TEST(name) cmocka_unit_test_setup_teardown(name, begin, end)
    const struct CMUnitTest tests[] = {
        TEST(test_holes_are_filled_from_other_copies),
        TEST(test_leader_type_and_length_may_be_lost),
        TEST(test_a_byte_that_no_copy_heard_is_not_guessed),
        TEST(test_a_changed_frame_is_not_filled_from_the_old_one),
        TEST(test_a_change_that_could_hide_in_the_holes_is_waited_out),
        TEST(test_a_changed_checksum_is_not_shifted_into_the_old_one),
        TEST(test_copies_are_forgotten_once_used_or_old),
        TEST(test_marked_loss_ends_no_burst_however_long),
        TEST(test_a_frame_read_through_concealment_is_withheld),
        TEST(test_a_plain_receiver_judges_each_copy_alone),
        cmocka_unit_test(test_most_calls_get_through_on_each_path),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
