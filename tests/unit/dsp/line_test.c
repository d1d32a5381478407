#include "tests/unit/unit.h"

#include <complex.h>
#include <string.h>

#include "dsp/level.h"
#include "dsp/line.h"

enum { COUNT = 8000, SETTLED = 160 };

static int16_t sent[COUNT], heard[COUNT];

static void pass_tone(struct line_model model, double hz)
{
    for (int i = 0; i < COUNT; i++)
        sent[i] = level_sample(4000 * (float)cos(2 * M_PI * hz * i / 8000));
    struct line *line = line_new(&model);
    line_pass(line, hz > 0 ? sent : NULL, NULL, heard, COUNT);
    line_free(line);
}

static double complex heard_at(double hz)
{
    double complex sum = 0;
    for (int i = SETTLED; i < COUNT; i++)
        sum += heard[i] * cexp(-2 * I * M_PI * hz * i / 8000);
    return 2 * sum / (COUNT - SETTLED);
}

static double complex response(struct line_model model, double hz)
{
    pass_tone(model, hz);
    return heard_at(hz) / 4000;
}

static double gain_db(struct line_model model, double hz)
{
    return 20 * log10(cabs(response(model, hz)));
}

static double delay_ms(struct line_model model, double hz)
{
    return carg(response(model, hz - 25) / response(model, hz + 25)) / (2 * M_PI * 50) * 1000;
}

static void test_zero_model_is_transparent(void **state)
{
    (void)state;
    pass_tone((struct line_model){ 0 }, 1300);
    assert_memory_equal(heard, sent, sizeof sent);
}

static void test_noise_has_the_power_asked_for(void **state)
{
    (void)state;
    pass_tone((struct line_model){ .noise_rms = line_noise_rms(-14, 10) }, 0);
    double power = 0, neighbours = 0;
    for (int i = 1; i < COUNT; i++) {
        power += (double)heard[i] * heard[i] / COUNT;
        neighbours += (double)heard[i] * heard[i - 1] / COUNT;
    }
    assert_float_equal((10 * log10(power / (32767.0 * 32767 / 2)) + 3.14), -24, 0.2);
    assert_float_equal((neighbours / power), 0, 0.04);
}

static void test_gain_and_twist(void **state)
{
    (void)state;
    struct line_model twisted = { .twist_db = 6 };
    assert_float_equal(gain_db((struct line_model){ .gain_db = -20 }, 1300), -20, 0.05);
    assert_float_equal((gain_db(twisted, 2100) - gain_db(twisted, 1300)), 6, 0.1);
    assert_float_equal(
        (pow(10, gain_db(twisted, 2100) / 10) + pow(10, gain_db(twisted, 1300) / 10)), 2, 0.03);
}

static void test_delay_distortion(void **state)
{
    (void)state;
    struct line_model model = { .delay_distortion_ms = 3 };
    assert_float_equal(delay_ms(model, 1800), LINE_FILTER_DELAY_SAMPLES / 8.0, 0.1);
    assert_float_equal((delay_ms(model, 600) - delay_ms(model, 1800)), 3, 0.2);
    assert_float_equal((delay_ms(model, 3000) - delay_ms(model, 1800)), 3, 0.2);
    assert_true(gain_db(model, 100) < -25);
}

static void test_hum_clicks_and_clipping(void **state)
{
    (void)state;
    pass_tone((struct line_model){ .hum_peak = 900 }, 0);
    assert_float_equal(cabs(heard_at(50)), 900, 2);
    assert_float_equal(cabs(heard_at(150)), 300, 2);
    pass_tone((struct line_model){ .clicks_per_s = 100, .click_peak = 9000, .clip_peak = 7000 }, 0);
    unsigned clicks = 0;
    for (int i = 0; i < COUNT; i++)
        clicks += heard[i] == 7000 || heard[i] == -7000;
    assert_in_range(clicks, 70, 130);
}

static void test_echo_comes_late_and_faint(void **state)
{
    (void)state;
    int16_t samples[300] = { 1000 }, expected[300] = { [200] = 250 };
    struct line *line =
        line_new(&(struct line_model){ .echo_ratio = 0.25f, .echo_delay_samples = 200 });
    line_pass(line, NULL, samples, samples, COUNT_OF(samples));
    line_free(line);
    assert_memory_equal(samples, expected, sizeof samples);
    assert_null(
        line_new(&(struct line_model){ .echo_delay_samples = LINE_ECHO_DELAY_MAX_SAMPLES + 1 }));
}

static void test_seed_decides_and_block_size_does_not(void **state)
{
    static int16_t pieces[COUNT];
    (void)state;
    struct line_model model = { .seed = 5,
                                .twist_db = 3,
                                .noise_rms = 300,
                                .clicks_per_s = 20,
                                .click_peak = 9000,
                                .alaw = true };
    pass_tone(model, 1300);
    struct line *line = line_new(&model);
    for (size_t at = 0; at < COUNT; at += 25)
        line_pass(line, &sent[at], NULL, &pieces[at], 25);
    line_free(line);
    assert_memory_equal(pieces, heard, sizeof heard);
    model.seed++;
    pass_tone(model, 1300);
    assert_memory_not_equal(pieces, heard, sizeof heard);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_zero_model_is_transparent),
        cmocka_unit_test(test_noise_has_the_power_asked_for),
        cmocka_unit_test(test_gain_and_twist),
        cmocka_unit_test(test_delay_distortion),
        cmocka_unit_test(test_hum_clicks_and_clipping),
        cmocka_unit_test(test_echo_comes_late_and_faint),
        cmocka_unit_test(test_seed_decides_and_block_size_does_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
