/* What the receiver makes of an hour in which nobody sends a frame: espeak-ng babbling in several
 * voices, with and without noise, and then noise alone. */
#include <soxr.h>
#include <stdio.h>
#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/writer.h"
#include "tests/bench/modem/bench.h"
#include "tests/unit/unit.h"

enum {
    MINUTE_SAMPLES = 60 * MODEM_RATE_HZ,
    SPEECH_MINUTES = 50,
    NOISE_MINUTES = 10,
    STEP_SAMPLES = MODEM_RATE_HZ / 200,
    ESPEAK_RATE_HZ = 22050,
    WAV_HEADER_BYTES = 44,
    WORDS = 400, /* more than a minute's worth */
};

struct listener {
    struct modem_rx *rx;
    unsigned accepted, rejected;
    unsigned busy_steps, busy_run, busy_run_max;
};

static void on_frame(void *arg, const struct modem_frame *frame)
{
    struct listener *listener = arg;
    ++*(frame->verdict == MODEM_FRAME_OK ? &listener->accepted : &listener->rejected);
}

static const char *pick(uint64_t *seed, const char *const *choices, size_t count)
{
    return choices[unit_random(seed) % count];
}

static void write_command(struct writer *command, uint64_t seed)
{
    static const char *const languages[] = { "en", "fr", "de", "es", "it" };
    static const char *const voices[] = { "m1", "m3", "m7", "f1", "f2", "f3", "f4", "f5" };
    static const char *const onsets[] = { "b", "d", "f", "g", "k", "l", "m",
                                          "n", "p", "r", "s", "t", "v", "ch" };
    static const char *const vowels[] = { "a", "e", "i", "o", "u", "ar", "ou", "ai", "eu", "on" };
    const char *language = pick(&seed, languages, COUNT_OF(languages));
    const char *voice = pick(&seed, voices, COUNT_OF(voices));
    unsigned pitch = 20 + unit_random(&seed) % 70, speed = 110 + unit_random(&seed) % 80;
    writer_format(command, "espeak-ng --stdout -v %s+%s -p %u -s %u '", language, voice, pitch,
                  speed);
    for (int word = 0; word < WORDS; word++) {
        for (unsigned syllables = 1 + unit_random(&seed) % 3; syllables > 0; syllables--) {
            writer_text(command, pick(&seed, onsets, COUNT_OF(onsets)));
            writer_text(command, pick(&seed, vowels, COUNT_OF(vowels)));
        }
        writer_text(command, unit_random(&seed) % 9 ? " " : ". ");
    }
    writer_text(command, "'");
}

static bool speak_a_minute(int16_t *samples, uint64_t seed)
{
    static int16_t spoken[60 * ESPEAK_RATE_HZ];
    struct writer command = { 0 };
    write_command(&command, seed);
    FILE *pipe = popen(writer_string(&command), "r"); /* NOLINT(cert-env33-c): all our own text */
    writer_free(&command);
    if (!pipe)
        return false;
    bool whole =
        fread(spoken, WAV_HEADER_BYTES, 1, pipe) == 1 && fread(spoken, sizeof spoken, 1, pipe) == 1;
    pclose(pipe);
    soxr_io_spec_t formats = soxr_io_spec(SOXR_INT16_I, SOXR_INT16_I);
    formats.flags |= SOXR_NO_DITHER;
    return whole && !soxr_oneshot(ESPEAK_RATE_HZ, MODEM_RATE_HZ, 1, spoken, COUNT_OF(spoken), NULL,
                                  samples, MINUTE_SAMPLES, NULL, &formats, NULL, NULL);
}

static void listen_for_a_minute(struct listener *listener, const int16_t *speech,
                                const struct line_model *model)
{
    struct line *line = line_new(model);
    for (size_t at = 0; at < MINUTE_SAMPLES; at += STEP_SAMPLES) {
        int16_t heard[STEP_SAMPLES];
        line_pass(line, speech ? &speech[at] : NULL, NULL, heard, STEP_SAMPLES);
        modem_rx_feed(listener->rx, heard, STEP_SAMPLES);
        bool busy = modem_rx_busy(listener->rx);
        listener->busy_steps += busy;
        listener->busy_run = busy ? listener->busy_run + 1 : 0;
        if (listener->busy_run > listener->busy_run_max)
            listener->busy_run_max = listener->busy_run;
    }
    line_free(line);
}

void bench_speech(struct bench *bench)
{
    static int16_t speech[MINUTE_SAMPLES];
    struct listener listener = { .rx = modem_rx_new(on_frame, &listener) };
    for (unsigned minute = 0; minute < SPEECH_MINUTES + NOISE_MINUTES; minute++) {
        bool spoken = minute < SPEECH_MINUTES;
        if (spoken && !speak_a_minute(speech, minute)) {
            bench_skip(bench, "espeak-ng gave no speech");
            modem_rx_free(listener.rx);
            return;
        }
        float noise_dbm0 = -60 + 10 * (float)(minute % 5);
        listen_for_a_minute(&listener, spoken ? speech : NULL,
                            &(struct line_model){ .seed = minute,
                                                  .gain_db = -3,
                                                  .noise_rms = line_noise_rms(noise_dbm0, 0),
                                                  .alaw = true });
    }
    modem_rx_free(listener.rx);
    bench_verdict(bench, listener.accepted == 0,
                  "Frames accepted from %d minutes of speech and %d of noise: %u", SPEECH_MINUTES,
                  NOISE_MINUTES, listener.accepted);
    printf("Reported as damaged or empty: %u. Busy for %.2f%% of the time, at most %u ms on end.\n",
           listener.rejected,
           100.0 * listener.busy_steps * STEP_SAMPLES / MINUTE_SAMPLES /
               (SPEECH_MINUTES + NOISE_MINUTES),
           listener.busy_run_max * STEP_SAMPLES * 1000 / MODEM_RATE_HZ);
}
