#include "dsp/combine/history.h"

#include "dsp/rx/vector.h"

enum { SAMPLE_BITS = 6, STEPS = 1 << SAMPLE_BITS };

/* This leaves room for a sample of over twice the block's amplitude. */
static const float steps_per_amplitude = 14;

VECTORISED void history_add(struct history *history, const struct block *block)
{
    unsigned slot = history->added++ % HISTORY_BLOCKS;
    uint16_t amplitude = (uint16_t)lesser(sqrtf(block->power), UINT16_MAX);
    float scale = steps_per_amplitude / greater(amplitude, 1);
    int32_t words[HISTORY_WORDS] = { 0 };
#pragma GCC unroll 5
    for (int first = BLOCK_SAMPLES - HISTORY_WORDS; first >= 0; first -= HISTORY_WORDS) {
        for (int i = 0; i < HISTORY_WORDS; i++) {
            int32_t step = (int32_t)(block->re[first + i] * scale + (STEPS + 1) / 2.0f);
            step = step < 0 ? 0 : step;
            words[i] = words[i] << SAMPLE_BITS | (step < STEPS - 1 ? step : STEPS - 1);
        }
    }
    memcpy(history->words[slot], words, sizeof words);
    history->amplitudes[slot] = amplitude;
}

size_t history_play(const struct history *history, unsigned spare_blocks,
                    int16_t samples[HISTORY_SAMPLES])
{
    size_t count = 0;
    unsigned first = history->added > HISTORY_BLOCKS ? history->added - HISTORY_BLOCKS : 0;
    for (unsigned block = first; block + spare_blocks < history->added; block++) {
        const int32_t *words = history->words[block % HISTORY_BLOCKS];
        float size =
            lesser((float)history->amplitudes[block % HISTORY_BLOCKS] / steps_per_amplitude,
                   2.0f * INT16_MAX / STEPS);
        for (int i = 0; i < BLOCK_SAMPLES; i++) {
            int step = words[i % HISTORY_WORDS] >> i / HISTORY_WORDS * SAMPLE_BITS & (STEPS - 1);
            samples[count++] = (int16_t)(size * ((float)step - STEPS / 2.0f));
        }
    }
    return count;
}
