/* noise_meter.h - tells a line that is drowned in noise from one that is quiet, or that carries
 * speech, music or tones. Zeroed, it is new. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct noise_meter {
    unsigned blocks, noisy_blocks;
};

/* Takes a block of about 20 ms. */
void noise_meter_add(struct noise_meter *meter, const int16_t *samples, size_t count);
/* Whether loud noise has filled most of the blocks. */
bool noise_meter_drowned(const struct noise_meter *meter);
