#include "dsp/combine/concealment.h"

#include "dsp/rx/vector.h"

/* Cross-fades blur both ends of a repeat, so the part that must match is shorter than the packet,
 * and a margin around it is suspect too. */
static const struct method {
    size_t first_lag, last_lag, lag_stride; /* in samples */
    size_t window, margin;                  /* in steps */
    float likeness_min;                     /* the square of the correlation */
    bool by_pitch;
} methods[] = {
    { 80, 80, 80, 4, 1, 0.9f, false },   /* a packet of 10 ms again */
    { 160, 320, 80, 8, 1, 0.9f, false }, /* a longer one */
    { 40, 120, 1, 8, 1, 0.55f, true }, /* a pitch period over and over, as in G.711's Appendix I */
};

/* The stricter test. A third of all honest frames pass for a repeated pitch period somewhere, but
 * hardly any are as alike as this and also fade. */
static const float strict_likeness_min = 0.65f;
static const float faded_energy_max = 0.95f;

struct burst {
    int16_t samples[HISTORY_SAMPLES];    /* scaled so that a step's products fit in 32 bits */
    int64_t energy[HISTORY_SAMPLES + 1]; /* running sums */
    bool found[CONCEALMENT_STEPS];       /* by the methods so far */
    size_t steps;
    bool strict;
};

static int32_t product(const struct burst *burst, size_t step, size_t lag)
{
    const int16_t *now = &burst->samples[step * CONCEALMENT_STEP], *before = now - lag;
    int32_t sum = 0;
    for (size_t i = 0; i < CONCEALMENT_STEP; i++)
        sum += now[i] * before[i];
    return sum;
}

static void find_repeats(const struct burst *burst, const struct method *method, size_t lag,
                         bool *suspect)
{
    const int64_t *energy = burst->energy;
    int64_t alike[CONCEALMENT_STEPS + 1]; /* running sums */
    size_t first = (lag + CONCEALMENT_STEP - 1) / CONCEALMENT_STEP;
    float likeness_min = greater(method->likeness_min, burst->strict ? strict_likeness_min : 0);
    alike[first] = 0;
    for (size_t step = first; step < burst->steps; step++)
        alike[step + 1] = alike[step] + product(burst, step, lag);
    for (size_t from = first, to = from + method->window; to <= burst->steps; from++, to++) {
        int64_t sum = alike[to] - alike[from];
        /* A window that starts in the leader would pass, and make the first byte suspect. */
        if (sum <= 0 || (method->by_pitch && burst->found[from]))
            continue;
        size_t start = from * CONCEALMENT_STEP, end = to * CONCEALMENT_STEP;
        float now = (float)(energy[end] - energy[start]);
        float before = (float)(energy[end - lag] - energy[start - lag]);
        if (burst->strict && method->by_pitch && now > faded_energy_max * before)
            continue;
        if (squared((float)sum) > likeness_min * now * before)
            for (size_t i = from - method->margin; i < to + method->margin && i < burst->steps; i++)
                suspect[i] = true;
    }
}

VECTORISED static void find(const int16_t *samples, size_t count, bool strict, bool *suspect)
{
    struct burst burst;
    burst.steps = count / CONCEALMENT_STEP;
    burst.strict = strict;
    burst.energy[0] = 0;
    for (size_t i = 0; i < count; i++) {
        burst.samples[i] = (int16_t)(samples[i] / 4);
        burst.energy[i + 1] = burst.energy[i] + (int64_t)burst.samples[i] * burst.samples[i];
    }
    memset(suspect, 0, CONCEALMENT_STEPS * sizeof *suspect);
    for (size_t i = 0; i < sizeof methods / sizeof *methods; i++) {
        const struct method *method = &methods[i];
        memcpy(burst.found, suspect, sizeof burst.found);
        for (size_t lag = method->first_lag; lag <= method->last_lag; lag += method->lag_stride)
            find_repeats(&burst, method, lag, suspect);
    }
}

void concealment_find(const int16_t *samples, size_t count, bool suspect[CONCEALMENT_STEPS])
{
    find(samples, count, false, suspect);
}

bool concealment_suspected(const struct history *history, size_t count)
{
    int16_t samples[HISTORY_SAMPLES];
    bool suspect[CONCEALMENT_STEPS];
    size_t kept = history_play(history, 0, samples);
    count = count < kept ? count : kept;
    find(&samples[kept - count], count, true, suspect);
    return memchr(suspect, true, sizeof suspect) != NULL;
}
