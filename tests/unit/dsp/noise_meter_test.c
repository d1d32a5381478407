#include "tests/unit/unit.h"

#include "dsp/level.h"
#include "dsp/line.h"
#include "dsp/noise_meter.h"

enum { BLOCK = 160, BLOCKS = 100 };

static const struct row {
    const char *name;
    float noise_dbm0, hz[2];
    unsigned noisy_blocks;
    bool drowned;
} rows[] = {
    { "loud noise", -13, { 0 }, BLOCKS, true },
    { "noise that overloads", 10, { 0 }, BLOCKS, true },
    { "a tone under the noise", -10, { 1300 }, BLOCKS, true },
    { "a usual line", -45, { 0 }, BLOCKS, false },
    { "a rustle", -13, { 0 }, BLOCKS / 2, false },
    { "a fax machine's answer", -45, { 2100 }, BLOCKS, false },
    { "dial tone", -45, { 350, 440 }, BLOCKS, false },
};

static void test_line(void **state)
{
    const struct row *row = *state;
    struct noise_meter meter = { 0 };
    struct line *line =
        line_new(&(struct line_model){ .noise_rms = line_noise_rms(row->noise_dbm0, 0) });
    for (unsigned block = 0; block < BLOCKS; block++) {
        int16_t samples[BLOCK];
        for (unsigned i = 0; i < BLOCK; i++) {
            double turns = 2 * M_PI * (block * BLOCK + i) / 8000;
            samples[i] = level_sample(level_peak(-13) *
                                      (float)(sin(row->hz[0] * turns) + sin(row->hz[1] * turns)));
        }
        if (block < row->noisy_blocks)
            line_pass(line, samples, NULL, samples, BLOCK);
        noise_meter_add(&meter, samples, BLOCK);
    }
    line_free(line);
    assert_int_equal(noise_meter_drowned(&meter), row->drowned);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, rows, test_line);
    return failures;
}
