#include "dsp/combine/concealment.h"

#include "dsp/rx/vector.h"

/* Filters and cross-fades blur both ends of a repeat, so the part that must match is shorter than
 * the packet, and a margin around it is suspect too. All of these count steps. */
enum { WINDOW_MAX = 16, BLUR = 2, MARGIN = 2, STEPS_IN_10_MS = 80 / CONCEALMENT_STEP };
enum { PACKET_MAX = 4 * STEPS_IN_10_MS };

static const float likeness_min = 0.9f; /* the square of the correlation */

static int64_t product(const int16_t *samples, size_t step, size_t other)
{
    int32_t sum = 0;
    for (size_t i = 0; i < CONCEALMENT_STEP; i++)
        sum += samples[step * CONCEALMENT_STEP + i] * samples[other * CONCEALMENT_STEP + i] >> 3;
    return sum;
}

/* `energy` holds running sums. */
static void find_repeats(const int16_t *samples, const int64_t *energy, size_t steps, size_t packet,
                         bool *suspect)
{
    size_t window = packet - BLUR < WINDOW_MAX ? packet - BLUR : WINDOW_MAX;
    int64_t alike = 0;
    for (size_t step = packet; step < steps; step++) {
        alike += product(samples, step, step - packet);
        if (step + 1 < packet + window)
            continue;
        size_t from = step + 1 - window, to = step + 1;
        float now = (float)(energy[to] - energy[from]);
        float before = (float)(energy[to - packet] - energy[from - packet]);
        if (alike > 0 && squared((float)alike) > likeness_min * now * before)
            for (size_t i = from - MARGIN; i < to + MARGIN && i < steps; i++)
                suspect[i] = true;
        alike -= product(samples, from, from - packet);
    }
}

VECTORISED void concealment_find(const int16_t *samples, size_t count,
                                 bool suspect[CONCEALMENT_STEPS])
{
    int64_t energy[CONCEALMENT_STEPS + 1];
    size_t steps = count / CONCEALMENT_STEP;
    energy[0] = 0;
    for (size_t step = 0; step < steps; step++)
        energy[step + 1] = energy[step] + product(samples, step, step);
    memset(suspect, 0, CONCEALMENT_STEPS * sizeof *suspect);
    for (size_t packet = STEPS_IN_10_MS; packet <= PACKET_MAX; packet += STEPS_IN_10_MS)
        find_repeats(samples, energy, steps, packet, suspect);
}
