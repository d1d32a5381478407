/* The transmitter, as minimodem and a voltmeter see it. */
#include "tests/unit/unit.h"

#include <math.h>
#include <sndfile.h>
#include <stdlib.h>
#include <unistd.h>

#include "dsp/modem.h"
#include "gateway/base/text.h"

enum { SILENCE = 800, SAMPLES_MAX = 3 * MODEM_RATE_HZ };

static const struct variant {
    const char *name;
    struct modem_burst burst;
    unsigned mark_hz, space_hz;
    size_t samples; /* with 256 bytes */
} variants[] = {
    { "V.23", { MODEM_V23, -13, 0, 80, 9 }, 1300, 2100, 17660 },
    { "Bell 202 with a seizure", { MODEM_BELL202, -20, 80, 40, 5 }, 1200, 2200, 17900 },
};

static uint8_t bytes[256];
static int16_t samples[SAMPLES_MAX];

static size_t transmit(const struct modem_burst *burst)
{
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)i;
    struct modem_tx *tx = modem_tx_new();
    modem_tx_start(tx, burst, bytes, sizeof bytes);
    size_t count = 0;
    for (size_t filled; (filled = modem_tx_fill(tx, &samples[SILENCE + count], 33)) > 0;)
        count += filled;
    modem_tx_free(tx);
    return count;
}

static void test_length_level_and_continuity(void **state)
{
    const struct variant *variant = *state;
    size_t count = transmit(&variant->burst);
    assert_int_equal(count, variant->samples);
    assert_int_equal(modem_burst_samples(&variant->burst, sizeof bytes), count);
    double power = 0, peak = 32767 * pow(10, (variant->burst.level_dbm0 - 3.14) / 20);
    int step_max = (int)(2 * peak * sin(M_PI * variant->space_hz / MODEM_RATE_HZ)) + 2;
    for (size_t i = SILENCE; i < SILENCE + count; i++) {
        power += (double)samples[i] * samples[i] / (double)count;
        assert_in_range(abs(samples[i] - samples[i - 1]), 0, step_max);
    }
    assert_float_equal((10 * log10(power / (peak * peak / 2))), 0, 0.05);
}

static void test_minimodem_reads_every_byte(void **state)
{
    const struct variant *variant = *state;
    char path[] = "/tmp/modem-tx-XXXXXX", command[256];
    SF_INFO format = { .samplerate = MODEM_RATE_HZ,
                       .channels = 1,
                       .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16 };
    size_t count = SILENCE + transmit(&variant->burst);
    SNDFILE *file = sf_open_fd(mkstemp(path), SFM_WRITE, &format, true);
    assert_non_null(file);
    sf_write_short(file, samples, (sf_count_t)count);
    sf_write_short(file, samples, SILENCE);
    sf_close(file);

    /* minimodem needs more samples to a bit than 8 kHz gives. */
    assert_true(TEXT_FORMAT(
        command, "sox -V1 -D %s -r 48000 -t wav - | minimodem --rx -q -M %u -S %u -f - 1200", path,
        variant->mark_hz, variant->space_hz));
    FILE *pipe = popen(command, "r"); /* NOLINT(cert-env33-c): all our own text */
    assert_non_null(pipe);
    uint8_t read[2 * sizeof bytes];
    size_t len = fread(read, 1, sizeof read, pipe);
    int status = pclose(pipe);
    unlink(path);
    assert_int_equal(status, 0);
    /* To minimodem a seizure is bytes of 55, the last of which may run into the leader. */
    size_t seizure_len = variant->burst.seizure_bits / 10;
    assert_int_equal(len, seizure_len + sizeof bytes);
    for (size_t i = 0; i + 1 < seizure_len; i++)
        assert_int_equal(read[i], 0x55);
    assert_memory_equal(&read[seizure_len], bytes, sizeof bytes);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, variants, test_length_level_and_continuity);
    RUN_TABLE(failures, variants, test_minimodem_reads_every_byte);
    return failures;
}
