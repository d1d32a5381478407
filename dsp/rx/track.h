/* track.h - a Kalman filter that follows the carrier and the bit clock along one path.
 * The phase is continuous, so at a bit's edge the space tone's phase is the mark tone's plus
 * shift * time. The tones' phases therefore give the timing, with no other clock recovery. */
#pragma once
#include "dsp/fsk.h"
#include "dsp/rx/vector.h"

#define TRACK_BIT_SAMPLES ((float)MODEM_RATE_HZ / FSK_BAUD)

enum {
    TRACK_PHASE,  /* of the mark tone against its mixer, at the next edge */
    TRACK_EDGE,   /* the time of the next edge */
    TRACK_LENGTH, /* of a bit, in samples */
    TRACK_OFFSET, /* of the carrier, in radians a bit */
    TRACK_STATES,
};

struct track {
    vec4 state;
    vec4 covariance[TRACK_STATES];
};

static inline vec4 track_axis(int state)
{
    vec4 axis = { 0 };
    axis[state] = 1;
    return axis;
}

/* How the phase in the middle of the next bit depends on the state. `shift` is here and below the
 * mixer's for a space, and 0 for a mark. */
static inline float track_observe(vec4 state, float shift)
{
    return state[TRACK_PHASE] + shift * state[TRACK_EDGE] + 0.5f * state[TRACK_OFFSET];
}

static inline vec4 track_phase_covariance(const struct track *track, float shift)
{
    const vec4 *rows = track->covariance;
    return rows[TRACK_PHASE] + shift * rows[TRACK_EDGE] + 0.5f * rows[TRACK_OFFSET];
}

static inline float track_phase_variance(const struct track *track, float shift)
{
    return track_observe(track_phase_covariance(track, shift), shift);
}

/* Takes in a bit that moved the estimate of its phase by `error`, and left that estimate with
 * the share `kept` of its variance. */
static inline void track_correct(struct track *track, float shift, float error, float kept)
{
    vec4 covariance = track_phase_covariance(track, shift);
    vec4 gain = covariance * (1 / track_observe(covariance, shift));
    track->state += gain * error;
    gain *= 1 - kept;
#pragma GCC unroll 4
    for (int row = 0; row < TRACK_STATES; row++)
        track->covariance[row] -= gain * covariance[row];
}

static inline vec4 track_one_bit_on(vec4 state, float shift)
{
    return state + state[TRACK_LENGTH] * (vec4){ -shift, 1 } + state[TRACK_OFFSET] * (vec4){ 1 };
}

static inline void track_advance(struct track *track, float shift)
{
    vec4 *rows = track->covariance;
    track->state = track_one_bit_on(track->state, shift);
    rows[TRACK_PHASE] += rows[TRACK_OFFSET] - shift * rows[TRACK_LENGTH];
    rows[TRACK_EDGE] += rows[TRACK_LENGTH];
#pragma GCC unroll 4
    for (int row = 0; row < TRACK_STATES; row++)
        rows[row] = track_one_bit_on(rows[row], shift);
}

/* Allows for an unknown move along `direction`. */
static inline void track_loosen(struct track *track, vec4 direction, float variance)
{
#pragma GCC unroll 4
    for (int row = 0; row < TRACK_STATES; row++)
        track->covariance[row] += direction * (direction[row] * variance);
}
