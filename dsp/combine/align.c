/* A Viterbi search, a character a step, whose states are the times at which that character may
 * start. Likelihoods are against random bits, and are scaled so that the best in a row is 1. */
#include "dsp/combine/align.h"

enum {
    WIDTH = 256,  /* start times in a row, and so the bits that may be lost before the copy */
    GAP_MIN = -1, /* the clock can miss a bit in a hole */
    GAP_MAX = 24,
    GAPS = GAP_MAX - GAP_MIN + 1,
    MARGIN = WIDTH + GAP_MAX + 2 * FSK_CHARACTER_BITS,
};

static const float beam = 2e-9f; /* 20 nats */
static const float leader_likelihood_min = 1e-7f;
/* Odds from this up count as certain, and even then two copies may differ. */
static const float certain_odds = 8 * COPY_UNITS_PER_NAT;
static const float trust = 0.97f;

struct aligner {
    float padded[MARGIN + COPY_BITS_MAX + 2 * MARGIN];
    const float *beliefs; /* within `padded`: from -1 for a certain space to 1 for a mark */
    float gap_chances[GAPS];
    int firsts[MODEM_FRAME_MAX];         /* the time of each row's first state */
    int8_t gaps[MODEM_FRAME_MAX][WIDTH]; /* before the character, on the best way to each state */
};

static float belief_of(int odds)
{
    return trust * bounded((float)odds * (1 / certain_odds), -1, 1);
}

/* A time by which there have been too many spaces for noise in a leader. */
static int latest_start(const struct aligner *aligner, int count)
{
    int at = 0;
    for (float as_marks = 1; at < count && as_marks > leader_likelihood_min; at++)
        as_marks = lesser(as_marks * (1 + aligner->beliefs[at]), 1);
    return at;
}

/* What comes before the frame is marks. Other things being equal, the least was lost. */
static void begin(struct aligner *aligner, const struct alignment *alignment, float row[WIDTH])
{
    int first = aligner->firsts[0] = latest_start(aligner, alignment->count) + 1 - WIDTH;
    float logs[WIDTH], sum = 0, best = 0;
    for (int i = 0; i < WIDTH; i++) {
        logs[i] = sum;
        best = greater(best, sum);
        sum += logf(1.01f + aligner->beliefs[first + i]);
    }
    for (int i = 0; i < WIDTH; i++)
        row[i] = logs[i] > best - 30 ? expf(logs[i] - best) : 0;
}

/* Takes in the character at each start time of the row, and returns the likeliest. */
static int weigh(const float *beliefs, const int16_t others[8], float row[WIDTH], int width)
{
    vec8 expected;
    for (int bit = 0; bit < 8; bit++)
        expected[bit] = belief_of(others[bit]);
    int best = 0;
    for (int i = 0; i < width; i++) {
        if (row[i] == 0)
            continue;
        vec8 fit = 1 + expected * VEC8_AT(&beliefs[i + 1]);
        row[i] *= (1 - beliefs[i]) * (1 + beliefs[i + FSK_CHARACTER_BITS - 1]) *
                  ((fit[0] * fit[4]) * (fit[1] * fit[5])) * ((fit[2] * fit[6]) * (fit[3] * fit[7]));
        best = row[i] > row[best] ? i : best;
    }
    return best;
}

/* Makes the row of the next character from this one's, and returns its width. */
static int spread(struct aligner *aligner, size_t character, float row[WIDTH], int width, int best)
{
    float next[WIDTH] = { 0 }, scale = 1 / row[best];
    int low = best + GAPS > WIDTH ? best + GAPS - WIDTH : 0, next_width = 0;
    while (row[low] * scale < beam)
        low++;
    const float *after = &aligner->beliefs[aligner->firsts[character] + FSK_CHARACTER_BITS];
    aligner->firsts[character + 1] =
        aligner->firsts[character] + low + FSK_CHARACTER_BITS + GAP_MIN;
    for (int i = low; i < width; i++) {
        float likelihood = row[i] * scale;
        for (int gap = GAP_MIN; gap <= GAP_MAX && likelihood >= beam; gap++) {
            int to = i - low + gap - GAP_MIN;
            if (to >= WIDTH)
                break;
            float arriving = likelihood * aligner->gap_chances[gap - GAP_MIN];
            if (arriving >= beam && arriving > next[to]) {
                next[to] = arriving;
                aligner->gaps[character + 1][to] = (int8_t)gap;
                next_width = to < next_width ? next_width : to + 1;
            }
            if (gap >= 0)
                likelihood *= 1 + after[i + gap];
        }
    }
    memcpy(row, next, sizeof next);
    return next_width;
}

static void search(struct aligner *aligner, struct alignment *alignment, const struct votes *others)
{
    float row[WIDTH];
    begin(aligner, alignment, row);
    size_t last = 0;
    int best;
    for (int width = WIDTH;; last++) {
        best = weigh(&aligner->beliefs[aligner->firsts[last]], others->odds[last], row, width);
        if (last + 1 == MODEM_FRAME_MAX || aligner->firsts[last] + best >= alignment->count)
            break;
        width = spread(aligner, last, row, width, best);
    }
    alignment->characters = last + 1;
    int start = aligner->firsts[last] + best;
    for (; last > 0; last--) {
        alignment->starts[last] = (int16_t)start;
        start -= FSK_CHARACTER_BITS + aligner->gaps[last][start - aligner->firsts[last]];
    }
    alignment->starts[0] = (int16_t)start;
}

/* Takes up the sender's habits between characters. A gap that was seen only once may have been a
 * mistake, and does not count. False if there were no gaps, so that nothing would change. */
static bool learn_gaps(struct aligner *aligner, const struct alignment *alignment)
{
    enum { USUAL_WEIGHT = 2 }; /* the characters that the usual chances are worth */
    float counts[GAPS] = { 0 }, total = greater((float)alignment->characters - 3, 0);
    for (size_t i = 1; i + 2 < alignment->characters; i++)
        counts[alignment->starts[i] - alignment->starts[i - 1] - FSK_CHARACTER_BITS - GAP_MIN]++;
    for (int i = 0; i < GAPS; i++)
        aligner->gap_chances[i] =
            (greater(counts[i] - 1, 0) + USUAL_WEIGHT * aligner->gap_chances[i]) /
            (total + USUAL_WEIGHT);
    return counts[-GAP_MIN] < total;
}

VECTORISED void align_copy(struct alignment *alignment, const struct votes *others)
{
    struct aligner aligner;
    memset(aligner.padded, 0, sizeof aligner.padded);
    aligner.beliefs = &aligner.padded[MARGIN];
    for (int i = 0; i < alignment->count; i++)
        aligner.padded[MARGIN + i] = belief_of(alignment->odds[i]);
    aligner.gap_chances[-1 - GAP_MIN] = 0.02f;
    aligner.gap_chances[0 - GAP_MIN] = 0.85f;
    aligner.gap_chances[1 - GAP_MIN] = 0.03f;
    for (int i = 2 - GAP_MIN; i < GAPS; i++)
        aligner.gap_chances[i] = 0.75f * aligner.gap_chances[i - 1];
    search(&aligner, alignment, others);
    if (learn_gaps(&aligner, alignment))
        search(&aligner, alignment, others);
}

void align_add(const struct alignment *alignment, int sign, struct votes *votes)
{
    for (size_t character = 0; character < alignment->characters; character++) {
        int16_t *odds = votes->odds[character];
        for (int bit = 0; bit < 8; bit++) {
            int own = align_odds_at(alignment, align_place(alignment, character, bit));
            odds[bit] = (int16_t)(odds[bit] + sign * own);
        }
    }
}
