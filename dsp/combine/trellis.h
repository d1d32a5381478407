/* trellis.h - the odds of each bit of a kept burst, from everything before and after it.
 * The states are the carrier's phase, in steps of 15 degrees, and "no carrier". So holes are found
 * by the same search, and the phase is picked up again after each without a leader. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

#include "dsp/rx/mixer.h"

struct trellis_line {
    const struct mixer *mixer;
    float amplitudes[2]; /* by tone */
};

struct trellis_bit {
    vec4 tones;      /* as replay_bit gives them */
    float precision; /* 1 over the noise density that is believed for this bit */
    /* The results. */
    float odds; /* of a mark against a space, in nats; 0 in a hole */
    bool in_hole;
};

void trellis_judge(const struct trellis_line *line, struct trellis_bit *bits, size_t count);
