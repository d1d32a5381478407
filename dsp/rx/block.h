/* block.h - the receiver's front end: 5 ms of samples to an analytic signal, 500 to 3500 Hz.
 * A sine of peak A becomes a phasor of length A. Hum and loud clicks stay behind. */
#pragma once
#include <stdint.h>

enum { BLOCK_SAMPLES = 40, BLOCK_DELAY_SAMPLES = 12 };

/* White noise of variance v has the density 4 v, and this share of that is left in a sample. */
#define BLOCK_NOISE_SHARE 0.347f

struct block {
    float re[BLOCK_SAMPLES], im[BLOCK_SAMPLES];
    float power; /* the mean; 0 for a block too faint to hold a signal */
};

struct block_filter {
    float input[2 * BLOCK_DELAY_SAMPLES + BLOCK_SAMPLES];
    float last_magnitude;
};

/* Takes BLOCK_SAMPLES samples. */
void block_filter_run(struct block_filter *filter, const int16_t *samples, struct block *block);
