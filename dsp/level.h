/* level.h - dBm0 and 16-bit samples. A full-scale sine is +3.14 dBm0 (G.711). */
#pragma once
#include <math.h>
#include <stdint.h>

#define LEVEL_0_DBM0_PEAK 22826.0f

static inline float level_ratio(float db)
{
    return powf(10, db / 20);
}

/* The peak of a sine at this level. */
static inline float level_peak(float dbm0)
{
    return LEVEL_0_DBM0_PEAK * level_ratio(dbm0);
}

static inline float level_dbm0(float sine_peak)
{
    return 20 * log10f(sine_peak / LEVEL_0_DBM0_PEAK);
}

/* Rounds, and saturates at full scale. */
static inline int16_t level_sample(float value)
{
    if (value >= INT16_MAX)
        return INT16_MAX;
    if (value <= INT16_MIN)
        return INT16_MIN;
    return (int16_t)(value + copysignf(0.5f, value));
}
