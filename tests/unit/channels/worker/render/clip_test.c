#include "tests/unit/unit.h"

#include <sndfile.h>

#include "channels/worker/render/clip.h"
#include "dsp/level.h"
#include "gateway/base/scratch.h"

enum { RATE_HZ = 22050 };

/* In stereo: 1 kHz and a louder 5 kHz, which would fold to 3 kHz, between two silent seconds. */
static struct scratch two_tones(void)
{
    struct scratch file;
    SF_INFO info = { .samplerate = RATE_HZ,
                     .channels = 2,
                     .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16 };
    assert_int_equal(scratch_open(&file, (struct reader){ 0 }, NULL), SMC_OK);
    SNDFILE *sound = sf_open(file.path, SFM_WRITE, &info);
    for (int i = 0; i < 3 * RATE_HZ; i++) {
        double turn = 2 * M_PI * i / RATE_HZ;
        double value = i / RATE_HZ == 1 ? 0.05 * sin(1000 * turn) + 0.2 * sin(5000 * turn) : 0;
        sf_writef_double(sound, (double[]){ value, value }, 1);
    }
    sf_close(sound);
    return file;
}

static float level_at(const struct clip *clip, int hz)
{
    double real = 0, imaginary = 0;
    for (int i = 2000; i < 6000; i++) {
        real += clip->samples[i] * cos(2 * M_PI * hz * i / 8000);
        imaginary += clip->samples[i] * sin(2 * M_PI * hz * i / 8000);
    }
    return level_dbm0((float)(hypot(real, imaginary) / 2000));
}

static void test_filtered_trimmed_and_levelled(void **state)
{
    (void)state;
    struct scratch file = two_tones();
    struct clip clip;
    assert_int_equal(clip_read(file.path, 20000, -16, &clip, NULL), SMC_ERR_TOO_LONG);
    assert_int_equal(clip_read(file.path, 24000, -16, &clip, NULL), SMC_OK);
    assert_in_range(clip.count, 8000, 8400);
    assert_float_equal(level_at(&clip, 1000), -16, 0.5);
    assert_true(level_at(&clip, 3000) < -70);
    clip_free(&clip);
    scratch_close(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_filtered_trimmed_and_levelled) };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
