/* replay.h - a kept burst's correlation with both tones, for bits at rising times. */
#pragma once
#include "dsp/rx/correlator.h"
#include "dsp/rx/track.h"

/* Set the first three and zero the rest. A copy of a new one starts from the beginning again. */
struct replay {
    const int16_t *samples;
    size_t count; /* whole blocks of them */
    const struct mixer *mixer;
    size_t fed;
    struct block_filter filter;
    struct block block;
    struct correlator correlator;
};

/* The bit that starts at `time`, in samples that lag by BLOCK_DELAY_SAMPLES. Both tones are turned
 * so that they show the phase at that edge against the mark's mixer, which a mark leaves as it is
 * and a space turns by a fixed angle. Past the end there is silence. */
static inline struct correlation replay_bit(struct replay *replay, float time)
{
    static const int16_t silence[BLOCK_SAMPLES];
    while ((float)replay->fed <= time + BLOCK_SAMPLES) {
        const int16_t *next = replay->fed < replay->count ? &replay->samples[replay->fed] : silence;
        block_filter_run(&replay->filter, next, &replay->block);
        correlator_add(&replay->correlator, replay->mixer, &replay->block);
        replay->fed += BLOCK_SAMPLES;
    }
    float edge = greater(time - ((float)replay->fed - CORRELATOR_SAMPLES), 0);
    struct correlation heard =
        correlation_between(correlator_at(&replay->correlator, edge),
                            correlator_at(&replay->correlator, edge + TRACK_BIT_SAMPLES));
    float turn = replay->mixer->shift * edge;
    vec4 phasor = quick_cos((vec4){ turn, turn - HALF_TURN / 2 });
    vec4 tones = heard.tones * (replay->fed / BLOCK_SAMPLES % 2 ? replay->mixer->block_sign : 1);
    heard.tones = (vec4){ tones[0] * phasor[0] + tones[1] * phasor[1],
                          tones[1] * phasor[0] - tones[0] * phasor[1], tones[2], tones[3] };
    return heard;
}
