/* leader.h - finds 20 ms of mark tone, and measures it. */
#pragma once
#include <complex.h>

#include "dsp/rx/mixer.h"

enum {
    LEADER_BLOCKS = 4,
    /* Decoding begins with the last blocks of those, for the first start bit may be in them. */
    LEADER_REPLAY_BLOCKS = 2,
};

struct leader {
    enum modem_standard standard;
    float amplitude;
    float phase;       /* against the mixer, where the replay begins */
    float offset;      /* from the nominal tone, in radians a sample */
    float noise_power; /* in a sample of a block */
    float other_power; /* all but the steady tone, over the whole 20 ms */
    unsigned samples;  /* heard so far, to the end of the newest block */
};

/* The last LEADER_BLOCKS blocks. Zero it, then set `mixers`. */
struct leader_finder {
    const struct mixer *mixers;
    struct block blocks[LEADER_BLOCKS];
    float complex marks[MIXER_STANDARDS][LEADER_BLOCKS]; /* each block's mean at the mark tone */
    unsigned runs[MIXER_STANDARDS];                      /* of blocks in which that stands out */
    unsigned newest;
};

/* The block to fill, in place of the oldest. Then call leader_examine. */
struct block *leader_next_block(struct leader_finder *finder);
void leader_examine(struct leader_finder *finder);
/* Age 0 is the newest. */
const struct block *leader_block(const struct leader_finder *finder, unsigned age);
/* Looks for a leader above min_amplitude whose tone has stood out for min_blocks, which is at
 * least LEADER_BLOCKS. */
bool leader_find(const struct leader_finder *finder, float min_amplitude, unsigned min_blocks,
                 struct leader *leader);
/* The power of all but one steady tone, whatever its frequency. */
float leader_noise_power(const struct block *block);
