/* correlator.h - the signal's correlation with both tones, between any two times.
 * It keeps running sums, so a correlation is the difference of two interpolated entries.
 * Time counts samples from the start of the block before the newest. */
#pragma once
#include "dsp/rx/mixer.h"

enum { CORRELATOR_SAMPLES = 2 * BLOCK_SAMPLES };

struct correlation {
    vec4 tones; /* space re, space im, mark re, mark im */
    float energy;
};

struct correlator {
    vec4 tones[CORRELATOR_SAMPLES + 1];
    float energy[CORRELATOR_SAMPLES + 1];
};

/* The newest block always starts at the mixer's phase 0 and at a sum of 0. So every earlier time
 * falls by BLOCK_SAMPLES, and every earlier phasor is multiplied by the mixer's block_sign. */
static inline void correlator_add(struct correlator *correlator, const struct mixer *mixer,
                                  const struct block *block)
{
    vec4 *restrict tones = &correlator->tones[BLOCK_SAMPLES];
    float *restrict energy = &correlator->energy[BLOCK_SAMPLES];
    vec4 tone_sum = tones[BLOCK_SAMPLES];
    float energy_sum = energy[BLOCK_SAMPLES], sign = mixer->block_sign;
#pragma GCC unroll 8
    for (int i = 0; i < BLOCK_SAMPLES; i++)
        tones[i - BLOCK_SAMPLES] = (tones[i] - tone_sum) * sign;
    for (int i = 0; i < BLOCK_SAMPLES; i += 8)
        *(vec8 *)&energy[i - BLOCK_SAMPLES] = VEC8_AT(&energy[i]) - energy_sum;
    tone_sum = (vec4){ 0 };
    energy_sum = 0;
#pragma GCC unroll 8
    for (int i = 0; i < BLOCK_SAMPLES; i++) {
        tone_sum += block->re[i] * mixer->from_re[i] + block->im[i] * mixer->from_im[i];
        energy_sum += squared(block->re[i]) + squared(block->im[i]);
        tones[i + 1] = tone_sum;
        energy[i + 1] = energy_sum;
    }
}

/* The time must be at least 0 and below CORRELATOR_SAMPLES. */
static inline struct correlation correlator_at(const struct correlator *correlator, float time)
{
    int whole = (int)time;
    float part = time - (float)whole;
    const vec4 *tones = &correlator->tones[whole];
    const float *energy = &correlator->energy[whole];
    return (struct correlation){ tones[0] + part * (tones[1] - tones[0]),
                                 energy[0] + part * (energy[1] - energy[0]) };
}

static inline struct correlation correlation_between(struct correlation from, struct correlation to)
{
    return (struct correlation){ to.tones - from.tones, to.energy - from.energy };
}
