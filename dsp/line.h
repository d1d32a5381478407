/* line.h - a model of one direction of a telephone line, at 8 kHz.
 * Streaming: the same seed gives the same output, however the input is cut into blocks.
 *
 *     struct line_model model = { .seed = 1, .noise_rms = line_noise_rms(-14, snr_db) };
 *     struct line *line = line_new(&model);
 *     line_pass(line, sent, NULL, heard, count);
 */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    LINE_ECHO_DELAY_MAX_SAMPLES = 8000,
    LINE_FILTER_DELAY_SAMPLES = 32,
    LINE_PACKET_MAX_SAMPLES = 480
};

/* All zero is a perfect line. The impairments apply in this order. */
struct line_model {
    uint64_t seed;
    float gain_db;
    /* Either of these two delays the signal by LINE_FILTER_DELAY_SAMPLES. */
    float twist_db;            /* gain at 2100 Hz over that at 1300 Hz, at the same mean power */
    float delay_distortion_ms; /* up to 3: at 600 and 3000 Hz against 1800; passes 300-3400 Hz */
    float echo_ratio;          /* of the amplitude that the listener sends */
    unsigned echo_delay_samples;
    float noise_rms;    /* white and Gaussian */
    float hum_peak;     /* of 50 Hz, which brings its odd harmonics up to 450 Hz */
    float clicks_per_s; /* at random times; each dies away within a millisecond */
    float click_peak;
    float clip_peak;
    bool alaw;
    /* Then the audio goes in packets, and this share of them is lost, in runs of this mean length
     * (each by itself if 1 or less). */
    float loss_ratio, loss_run;
    unsigned packet_samples; /* 0 is 20 ms */
    float concealment_gain;  /* a lost packet is the one before it times this; 0 is silence */
};

/* The noise that lies snr_db below a signal at signal_dbm0, both measured over 0 to 4 kHz. */
float line_noise_rms(float signal_dbm0, float snr_db);

struct line;

/* Copies the model. NULL: out of memory, or an echo delay or a packet over its limit. */
struct line *line_new(const struct line_model *model);
void line_free(struct line *line);
/* `far` is what the other end sends and `near` what the listener sends meanwhile, the source of
 * the echo; NULL is silence. `heard` may be the same buffer as either. */
void line_pass(struct line *line, const int16_t *far, const int16_t *near, int16_t *heard,
               size_t count);
