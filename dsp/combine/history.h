/* history.h - the last 2.5 s of the burst being heard, kept in case it has to be read again.
 * Each block has its own scale and six bits a sample, five samples to a word. That is a far higher
 * SNR than the receiver ever believes, in less than half the memory. */
#pragma once
#include <stddef.h>

#include "dsp/rx/block.h"

enum { HISTORY_BLOCKS = 512, HISTORY_SAMPLES = HISTORY_BLOCKS * BLOCK_SAMPLES, HISTORY_WORDS = 8 };

struct history {
    int32_t words[HISTORY_BLOCKS][HISTORY_WORDS];
    uint16_t amplitudes[HISTORY_BLOCKS];
    unsigned added; /* blocks since it was cleared; only the last HISTORY_BLOCKS are kept */
};

static inline void history_clear(struct history *history)
{
    history->added = 0;
}

void history_add(struct history *history, const struct block *block);
/* Writes what is kept but the last `spare_blocks`, and returns the number of samples. */
size_t history_play(const struct history *history, unsigned spare_blocks,
                    int16_t samples[HISTORY_SAMPLES]);
