/* path.h - one reading of the burst so far: how it may go on, and how well each way fits.
 * Scores are natural logarithms of likelihood (nats). */
#pragma once
#include "dsp/rx/correlator.h"
#include "dsp/rx/doubt.h"
#include "dsp/rx/framing.h"
#include "dsp/rx/leader.h"
#include "dsp/rx/track.h"

enum { PATH_BRANCHES_MAX = 5 };

#define PATH_FADING_PER_BIT_MAX 5.0f

/* How far before and after its next edge a path may look, in samples. */
enum { PATH_LOOK_BACK = 5, PATH_LOOK_AHEAD = 15 };

/* What all paths of a burst share. */
struct path_context {
    struct correlator correlator;
    float mark, shift; /* the mixer's */
    float precision;   /* 1 over the noise density that is believed */
    float noise_power; /* as measured */
    float wander;      /* the phase variance that a change of tone adds */
    float jump_cost;   /* what a break in the phase costs */
    bool clear;        /* noise is not what limits this line */
};

struct path {
    struct track track;
    struct framing framing;
    struct doubt doubt;
    float score;
    float fading;        /* the evidence that the carrier has gone */
    float amplitudes[2]; /* by tone */
    float weights[2];    /* how many bits' evidence each amplitude is worth */
    float idle_rate;     /* between characters, how often a mark came and not a start bit */
    float offbeat_rate;  /* how often a start bit came off the bit clock */
    uint16_t sure_bits;  /* data bits read when the carrier was last certain */
};

/* A path's next bit. */
struct branch {
    const struct path *parent;
    float score;
    float delay; /* of a start bit against the bit clock, in samples */
    float fit;   /* the score of this bit against that of noise alone */
    float energy;
    float amplitude;
    float phase_re, phase_im; /* the phase error's posterior: its angle and concentration */
    float variance;           /* of that error beforehand */
    unsigned bit;
    bool jumped; /* the phase broke, as when a sample is lost */
};

void path_begin(struct path *path, const struct leader *leader);
/* Returns how many branches it wrote. */
unsigned path_branch(const struct path *path, const struct path_context *context,
                     struct branch branches[PATH_BRANCHES_MAX]);
/* The same if, `part` of the way through the bit, `slip` samples (3 at most) were repeated or,
 * below 0, lost. The branches' parent is written to *slipped. */
unsigned path_branch_slipped(const struct path *path, const struct path_context *context,
                             float slip, float part, struct path *slipped,
                             struct branch branches[PATH_BRANCHES_MAX]);
void path_follow(const struct branch *branch, const struct path_context *context,
                 struct path *child);
