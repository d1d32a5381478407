#include "dsp/noise_meter.h"

enum { BLOCKS_MIN = 10, PERCENT_MIN = 75 };

/* -30 dBm0, which is as loud as a telephone's signal at the end of a long line. */
static const float loud_power = 260000;
/* Two samples foretell the next in a tone, and nearly so in a vowel. In noise they hardly do. */
static const float unforeseen_share_min = 0.3f;

void noise_meter_add(struct noise_meter *meter, const int16_t *samples, size_t count)
{
    int64_t sums[3] = { 0 };
    for (size_t i = 2; i < count; i++)
        sums[0] += (int64_t)samples[i] * samples[i];
    meter->blocks++;
    if ((float)sums[0] <= loud_power * (float)count)
        return;
    for (size_t i = 2; i < count; i++) {
        sums[1] += (int64_t)samples[i] * samples[i - 1];
        sums[2] += (int64_t)samples[i] * samples[i - 2];
    }
    /* What a linear predictor of the second order leaves, by Levinson's recursion. */
    float first = (float)sums[1] / (float)sums[0], left = 1 - first * first;
    float second = (float)sums[2] / (float)sums[0] - first * first;
    meter->noisy_blocks +=
        left > unforeseen_share_min && left - second * second / left > unforeseen_share_min;
}

bool noise_meter_drowned(const struct noise_meter *meter)
{
    return meter->blocks >= BLOCKS_MIN && 100 * meter->noisy_blocks >= PERCENT_MIN * meter->blocks;
}
