/* The forward-backward algorithm with maxima in place of sums, a window at a time. */
#include "dsp/combine/trellis.h"

#include "dsp/rx/track.h"

enum { PHASES = 24, WINDOW_BITS = 128, LOOK_AHEAD_BITS = 24 };

/* In nats. */
static const float wander_cost = 2;    /* for a step of phase between two bits */
static const float hole_edge_cost = 8; /* for the carrier going, and again for its return */

struct scores {
    float phases[PHASES];
    float hole;
};

struct trellis {
    const struct trellis_line *line;
    float cosines[PHASES], sines[PHASES];
    int space_steps; /* by which a space turns the phase */
};

static float highest(const float values[PHASES])
{
    float lanes[8];
    for (int i = 0; i < 8; i++)
        lanes[i] = greater(values[i], greater(values[i + 8], values[i + 16]));
    for (int i = 0; i < 4; i++)
        lanes[i] = greater(lanes[i], lanes[i + 4]);
    return greater(greater(lanes[0], lanes[1]), greater(lanes[2], lanes[3]));
}

/* out[i] = in[i + steps], round the circle. */
static void rotate(const float in[PHASES], int steps, float out[PHASES])
{
    float twice[2 * PHASES];
    memcpy(twice, in, PHASES * sizeof *in);
    memcpy(&twice[PHASES], in, PHASES * sizeof *in);
    memcpy(out, &twice[steps], PHASES * sizeof *in);
}

/* What may happen between two bits. It is the same in both directions of time. */
static void cross_edge(struct scores *scores)
{
    float lower[PHASES], higher[PHASES], returning = scores->hole - hole_edge_cost;
    rotate(scores->phases, PHASES - 1, lower);
    rotate(scores->phases, 1, higher);
    scores->hole = greater(scores->hole, highest(scores->phases) - hole_edge_cost);
    for (int i = 0; i < PHASES; i++)
        scores->phases[i] = greater(greater(scores->phases[i], returning),
                                    greater(lower[i], higher[i]) - wander_cost);
}

/* Adds the likelihood of a tone that starts at each phase, against that of noise alone. */
static void add_tone(const struct trellis *trellis, const struct trellis_bit *bit, size_t tone,
                     const float *restrict in, float *restrict out)
{
    float scale = trellis->line->amplitudes[tone] * bit->precision;
    float re = 2 * scale * bit->tones[2 * tone], im = 2 * scale * bit->tones[2 * tone + 1];
    float energy = scale * trellis->line->amplitudes[tone] * TRACK_BIT_SAMPLES;
    for (int i = 0; i < PHASES; i++)
        out[i] = in[i] + (re * trellis->cosines[i] + im * trellis->sines[i] - energy);
}

/* From the scores of the future after a bit to those after the bit before it. */
static void step_back(const struct trellis *trellis, const struct trellis_bit *bit,
                      struct scores *future)
{
    float turned[PHASES], mark[PHASES], space[PHASES];
    rotate(future->phases, trellis->space_steps, turned);
    add_tone(trellis, bit, FSK_MARK, future->phases, mark);
    add_tone(trellis, bit, FSK_SPACE, turned, space);
    for (int i = 0; i < PHASES; i++)
        future->phases[i] = greater(mark[i], space[i]);
    cross_edge(future);
}

static void step_forward(const struct trellis *trellis, struct trellis_bit *bit,
                         struct scores *past, const struct scores *future)
{
    float unturned[PHASES], mark[PHASES], space[PHASES];
    add_tone(trellis, bit, FSK_MARK, past->phases, mark);
    add_tone(trellis, bit, FSK_SPACE, past->phases, unturned);
    rotate(unturned, PHASES - trellis->space_steps, space);
    for (int i = 0; i < PHASES; i++) {
        past->phases[i] = greater(mark[i], space[i]);
        mark[i] += future->phases[i];
        space[i] += future->phases[i];
    }
    float as_mark = highest(mark), as_space = highest(space), as_hole = past->hole + future->hole;
    bit->odds = greater(as_mark, as_hole) - greater(as_space, as_hole);
    bit->in_hole = as_hole >= greater(as_mark, as_space);
    cross_edge(past);
}

VECTORISED void trellis_judge(const struct trellis_line *line, struct trellis_bit *bits,
                              size_t count)
{
    struct trellis trellis = { line, .space_steps = (int)lroundf(
                                         -line->mixer->shift * TRACK_BIT_SAMPLES * PHASES / TURN) };
    for (int i = 0; i < PHASES; i++) {
        trellis.cosines[i] = cosf(TURN * (float)i / PHASES);
        trellis.sines[i] = sinf(TURN * (float)i / PHASES);
    }
    struct scores past = { 0 }, futures[WINDOW_BITS + LOOK_AHEAD_BITS];
    for (size_t first = 0; first < count; first += WINDOW_BITS) {
        size_t left = count - first;
        size_t seen = left < WINDOW_BITS + LOOK_AHEAD_BITS ? left : WINDOW_BITS + LOOK_AHEAD_BITS;
        struct scores future = { 0 };
        for (size_t i = seen; i-- > 0;) {
            futures[i] = future;
            step_back(&trellis, &bits[first + i], &future);
        }
        for (size_t i = 0; i < seen && i < WINDOW_BITS; i++)
            step_forward(&trellis, &bits[first + i], &past, &futures[i]);
    }
}
