/* The receiver against an independent sender on bad lines. `make bench-modem` has the figures. */
#include "tests/unit/unit.h"

#include "tests/unit/dsp/impairments.h"

static struct trial_result hear_trials(const struct trial_setup *setup, unsigned trials)
{
    static struct trial trial;
    struct trial_result result = { .trial = &trial };
    for (unsigned seed = 0; seed < trials; seed++) {
        trial_make(&trial, setup, seed);
        struct modem_rx *rx = modem_rx_new(trial_judge, &result);
        modem_rx_feed(rx, trial.samples, trial.count);
        modem_rx_free(rx);
    }
    return result;
}

static void test_impairment(void **state)
{
    enum { TRIALS = 10 };
    const struct impairment *impairment = *state;
    for (enum modem_standard standard = MODEM_V23; standard <= MODEM_BELL202; standard++) {
        struct trial_setup setup = impairment_setup(impairment, standard);
        setup.payload_len = 40;
        struct trial_result result = hear_trials(&setup, TRIALS);
        assert_in_range(100 * result.right / TRIALS, impairment->percent_min, 100);
        assert_int_equal(result.wrong, 0);
    }
}

static const struct limit {
    const char *name;
    unsigned right_min; /* of 50 */
    struct trial_setup setup;
} limits[] = {
    { "V.23 at 2.5 dB", 44, { MODEM_V23, 2.5f, .mixed = true } },
    { "Bell 202 at 4 dB", 44, { MODEM_BELL202, 4, .mixed = true } },
    { "30 marks at 3 dB", 44, { MODEM_V23, 3, .leader_bits = 30 } },
    { "fractional idle marks at 3 dB",
      44,
      { MODEM_V23, 3, .idle_bits_max = 2, .idle_fractional = true } },
    { "fractional idle marks are not taken for slips",
      50,
      { MODEM_BELL202, 8.5f, .idle_bits_max = 2, .idle_fractional = true } },
};

static void test_most_frames_arrive_in_noise(void **state)
{
    const struct limit *limit = *state;
    assert_in_range(hear_trials(&limit->setup, 50).right, limit->right_min, 50);
}

/* The checksum alone would pass about ten of these. */
static void test_doubtful_frames_are_withheld(void **state)
{
    (void)state;
    struct trial_result result =
        hear_trials(&(struct trial_setup){ MODEM_BELL202, 0, .payload_len = 20 }, 1000);
    assert_in_range(result.damaged, 500, 1000);
    assert_in_range(result.wrong, 0, 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_doubtful_frames_are_withheld) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, impairments, test_impairment);
    RUN_TABLE(failures, limits, test_most_frames_arrive_in_noise);
    return failures;
}
