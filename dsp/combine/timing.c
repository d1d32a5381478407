/* A Viterbi search whose states are the eight phases of the clock. A phase is scored by how well
 * the best three bits with a continuous carrier phase would fit there. */
#include "dsp/combine/timing.h"

enum { SPAN = 3 };

/* In nats. Drift moves the clock to a neighbouring phase; a slip or an idle gap may move it
 * anywhere. */
static const float drift_cost = 4;
static const float leap_cost = 12;

/* One bit time, at every phase of the clock. The first index is the tone. */
struct column {
    vec8 re[2], im[2];
    vec8 energy;
};

static void hear_column(struct replay *replay, size_t bit, struct column *column)
{
    for (size_t phase = 0; phase < TIMING_PHASES; phase++) {
        struct correlation heard = replay_bit(replay, timing_samples(bit * TIMING_PHASES + phase));
        column->re[FSK_SPACE][phase] = heard.tones[0];
        column->im[FSK_SPACE][phase] = heard.tones[1];
        column->re[FSK_MARK][phase] = heard.tones[2];
        column->im[FSK_MARK][phase] = heard.tones[3];
        column->energy[phase] = heard.energy;
    }
}

/* Writes what the best bits leave unexplained, for each bit of the span. `cosine` and `sine` undo
 * the turn of a space. */
static void misfit_of(const struct column span[SPAN], float cosine, float sine,
                      float misfit[TIMING_PHASES])
{
    float best[TIMING_PHASES] = { 0 };
    for (unsigned bits = 0; bits < 1u << SPAN; bits++) {
        vec8 re = { 0 }, im = { 0 };
        for (unsigned i = SPAN; i-- > 0;) {
            unsigned bit = bits >> i & 1;
            if (bit == FSK_SPACE) {
                vec8 turned_re = re * cosine - im * sine;
                im = im * cosine + re * sine;
                re = turned_re;
            }
            re += span[i].re[bit];
            im += span[i].im[bit];
        }
        vec8 power = re * re + im * im;
        for (int phase = 0; phase < TIMING_PHASES; phase++)
            best[phase] = greater(best[phase], power[phase]);
    }
    vec8 energy = span[0].energy + span[1].energy + span[2].energy;
    *(vec8 *)misfit = (energy - VEC8_AT(best) * (1 / (SPAN * TRACK_BIT_SAMPLES))) * (1.0f / SPAN);
}

static unsigned best_phase(const float scores[TIMING_PHASES])
{
    unsigned best = 0;
    for (unsigned phase = 1; phase < TIMING_PHASES; phase++)
        best = scores[phase] > scores[best] ? phase : best;
    return best;
}

static void advance(float scores[TIMING_PHASES], const float misfit[TIMING_PHASES], float precision,
                    uint8_t came_from[TIMING_PHASES])
{
    float before[TIMING_PHASES];
    memcpy(before, scores, sizeof before);
    unsigned best = best_phase(before);
    for (unsigned phase = 0; phase < TIMING_PHASES; phase++) {
        unsigned earlier = (phase - 1) % TIMING_PHASES, later = (phase + 1) % TIMING_PHASES;
        unsigned neighbour = before[earlier] > before[later] ? earlier : later;
        float drifted = before[neighbour] - drift_cost, leapt = before[best] - leap_cost;
        float score = greater(before[phase], greater(drifted, leapt));
        came_from[phase] = (uint8_t)(score == before[phase] ? phase
                                     : score == drifted     ? neighbour
                                                            : best);
        scores[phase] = score - misfit[phase] * precision;
    }
}

/* When the phase wraps round, one bit time holds two edges, or two hold the same one. */
static void list_edges(const uint8_t *phases, size_t count, struct timing *timing)
{
    timing->count = 0;
    for (size_t bit = 0; bit < count && timing->count + 2 <= TIMING_BITS_MAX; bit++) {
        int edge = (int)bit * TIMING_PHASES + phases[bit];
        int length = timing->count ? edge - timing->edges[timing->count - 1] : TIMING_PHASES;
        if (2 * length < TIMING_PHASES)
            timing->count--;
        else if (2 * length >= 3 * TIMING_PHASES)
            timing->edges[timing->count++] = (uint16_t)(edge - TIMING_PHASES);
        timing->edges[timing->count++] = (uint16_t)edge;
    }
}

VECTORISED void timing_recover(struct replay replay, float precision, struct timing *timing)
{
    uint8_t came_from[TIMING_BITS_MAX][TIMING_PHASES], phases[TIMING_BITS_MAX];
    float scores[TIMING_PHASES] = { 0 }, misfit[TIMING_PHASES];
    float turn = replay.mixer->shift * TRACK_BIT_SAMPLES, cosine = cosf(turn), sine = sinf(turn);
    size_t count = replay.count * FSK_BAUD / MODEM_RATE_HZ;
    struct column span[SPAN] = { 0 };
    hear_column(&replay, 0, &span[2]);
    for (size_t bit = 0; bit < count; bit++) {
        span[0] = span[1];
        span[1] = span[2];
        hear_column(&replay, bit + 1, &span[2]);
        misfit_of(span, cosine, sine, misfit);
        advance(scores, misfit, precision, came_from[bit]);
    }
    unsigned phase = best_phase(scores);
    timing->fit = scores[phase];
    for (size_t bit = count; bit-- > 0; phase = came_from[bit][phase])
        phases[bit] = (uint8_t)phase;
    list_edges(phases, count, timing);
}
