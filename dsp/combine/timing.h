/* timing.h - finds the edges of the bits in a kept burst, with no need of a leader or framing.
 * Through a hole the clock simply runs on, so the bits in it are counted. */
#pragma once
#include "dsp/combine/history.h"
#include "dsp/combine/replay.h"

enum { TIMING_BITS_MAX = HISTORY_BLOCKS * 6, TIMING_PHASES = 8 };

struct timing {
    uint16_t edges[TIMING_BITS_MAX]; /* in eighths of a bit */
    size_t count;
    float fit; /* higher for the mixer of the right standard */
};

/* `precision` is 1 over the noise density that is believed. */
void timing_recover(struct replay replay, float precision, struct timing *timing);

static inline float timing_samples(size_t eighths)
{
    return (float)eighths * (TRACK_BIT_SAMPLES / TIMING_PHASES);
}
