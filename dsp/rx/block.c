#include "dsp/rx/block.h"

#include <stdlib.h>

#include "dsp/rx/vector.h"

enum { KEPT_SAMPLES = 2 * BLOCK_DELAY_SAMPLES, CLICK_SAMPLES = 3 };

/* The mean magnitude of a sine at -58 dBm0, which is above G.711's idle pattern. */
static const float faintest = 16;
/* Against the mean magnitude, which a sine's peak is 1.57 times: a sample is limited to the first,
 * and past the second it starts a click. */
static const float crest_max = 2;
static const float click_crest = 4.5f;

/* A 1500 Hz low-pass (Kaiser window, beta 4.5) moved up by 2000 Hz. Its even taps are then real
 * and symmetric, and its odd taps imaginary and antisymmetric. */
static const float centre_tap = 0.75f;
static const float even_taps[] = { -0.21472f, -0.13142f, -0.04817f, 0, 0.01137f, 0.00577f };
static const float odd_taps[] = { 0.5813f, 0.07299f, -0.03599f, -0.04543f, -0.02234f, -0.00386f };

static float mean_magnitude(const int16_t *samples, int *peak)
{
    int sum = 0, most = 0;
    for (int i = 0; i < BLOCK_SAMPLES; i++) {
        int magnitude = abs(samples[i]);
        sum += magnitude;
        most = magnitude > most ? magnitude : most;
    }
    *peak = most;
    return (float)sum * (1.0f / BLOCK_SAMPLES);
}

/* Silence favours neither tone, so the bits around an erased click can still place it. */
static void erase_clicks(const int16_t *samples, int limit, float *input)
{
    for (int i = 0; i < BLOCK_SAMPLES; i++)
        if (abs(samples[i]) > limit)
            for (int erased = i; erased < i + CLICK_SAMPLES && erased < BLOCK_SAMPLES; erased++)
                input[erased] = 0;
}

static void make_analytic(const float *input, struct block *block)
{
    vec8 energy = { 0 };
    for (int i = 0; i < BLOCK_SAMPLES; i += 8) {
        const float *centre = &input[BLOCK_DELAY_SAMPLES + i];
        vec8 re = centre_tap * VEC8_AT(centre), im = { 0 };
#pragma GCC unroll 6
        for (int tap = 0; tap < BLOCK_DELAY_SAMPLES / 2; tap++) {
            int odd = 2 * tap + 1, even = odd + 1;
            if (even_taps[tap] != 0)
                re += even_taps[tap] * (VEC8_AT(centre - even) + VEC8_AT(centre + even));
            im += odd_taps[tap] * (VEC8_AT(centre - odd) - VEC8_AT(centre + odd));
        }
        *(vec8 *)&block->re[i] = re;
        *(vec8 *)&block->im[i] = im;
        energy += re * re + im * im;
    }
    block->power = VEC8_SUM(energy) * (1.0f / BLOCK_SAMPLES);
}

VECTORISED void block_filter_run(struct block_filter *filter, const int16_t *samples,
                                 struct block *block)
{
    int peak;
    float magnitude = mean_magnitude(samples, &peak);
    float usual = greater(magnitude, filter->last_magnitude);
    float limit = crest_max * usual;
    filter->last_magnitude = magnitude;
    memcpy(filter->input, &filter->input[BLOCK_SAMPLES], KEPT_SAMPLES * sizeof(float));
#pragma GCC unroll 5
    for (int i = 0; i < BLOCK_SAMPLES; i++)
        filter->input[KEPT_SAMPLES + i] = bounded(samples[i], -limit, limit);
    if (usual >= faintest) {
        int click = (int)(click_crest * usual);
        if (peak > click)
            erase_clicks(samples, click, &filter->input[KEPT_SAMPLES]);
        make_analytic(filter->input, block);
    } else if (block->power != 0) {
        *block = (struct block){ 0 };
    }
}
