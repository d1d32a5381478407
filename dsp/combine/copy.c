#include "dsp/combine/copy.h"

#include "dsp/combine/concealment.h"
#include "dsp/combine/trellis.h"

enum { SEIZURE_BITS_MIN = 32, SPACE_PAIRS_MIN = 3, TAIL_BITS_KEPT = 14 };

/* As bit energy over noise density: the most that is believed, and the least for a modem's burst
 * that has no leader to vouch for it. */
static const float clarity_max = 21;
static const float clean_clarity_min = 12;
/* What noise of density 1 leaves in a bit once the likelier tone is taken out. */
static const float residue_per_density = 1.4f;
static const float click_residue_ratio = 3; /* against the usual residue */

/* The odds, in nats, that are believed of a bit beside a hole and of one that may be concealment.
 * Neither can overrule another copy. Two copies that agree on a suspect bit settle it. */
static const float edge_odds_max = 6;
static const float suspect_odds_max = (float)COPY_SUSPECT / COPY_UNITS_PER_NAT;

static float believed_precision(const float amplitudes[2], float density)
{
    float bit_energy = (squared(amplitudes[0]) + squared(amplitudes[1])) / 2 * TRACK_BIT_SAMPLES;
    return 1 / greater(density, bit_energy / clarity_max);
}

static void find_timing(struct copy *copy, struct replay *replay, const struct carrier *carrier,
                        const enum modem_standard *standard, struct timing *timing)
{
    float precision = believed_precision((float[]){ carrier->amplitude, carrier->amplitude },
                                         carrier->noise_power / BLOCK_NOISE_SHARE);
    copy->standard = standard ? *standard : MODEM_V23;
    replay->mixer = &mixer_table()[copy->standard];
    timing_recover(*replay, precision, timing);
    if (standard)
        return;
    struct timing other;
    replay->mixer = &mixer_table()[MODEM_BELL202];
    timing_recover(*replay, precision, &other);
    if (other.fit > timing->fit) {
        *timing = other;
        copy->standard = MODEM_BELL202;
    }
    replay->mixer = &mixer_table()[copy->standard];
}

static vec4 turned_back(vec4 tones, float angle)
{
    return tones * cosf(angle) + (vec4){ tones[1], -tones[0], tones[3], -tones[2] } * sinf(angle);
}

/* Hears every bit, and measures the tones and the noise on those that are not silent. */
static void hear_bits(struct copy *copy, struct replay *replay, const struct timing *timing,
                      const struct carrier *carrier, struct trellis_line *line,
                      struct trellis_bit *bits)
{
    float silent_energy = 0.05f * squared(carrier->amplitude) * TRACK_BIT_SAMPLES;
    float powers[2] = { 0 }, counts[2] = { 0 }, residues[COPY_BITS_MAX], residue = 0;
    for (size_t i = 0; i < timing->count; i++) {
        struct correlation heard = replay_bit(replay, timing_samples(timing->edges[i]));
        vec4 squares = heard.tones * heard.tones * (1 / TRACK_BIT_SAMPLES);
        float space = squares[0] + squares[1], mark = squares[2] + squares[3];
        bits[i].tones = turned_back(heard.tones, carrier->offset * (float)i);
        residues[i] = greater(heard.energy - greater(space, mark), 0);
        if (heard.energy > silent_energy) {
            powers[mark > space] += greater(space, mark);
            counts[mark > space]++;
            residue += residues[i];
        }
    }
    float density = residue / greater(counts[0] + counts[1], 1) / residue_per_density;
    for (int tone = FSK_SPACE; tone <= FSK_MARK; tone++) {
        float energy = powers[tone] / greater(counts[tone], 1) - density;
        line->amplitudes[tone] =
            greater(sqrtf(greater(energy, 0) / TRACK_BIT_SAMPLES), carrier->amplitude / 5);
    }
    float precision = believed_precision(line->amplitudes, density);
    float click_residue = click_residue_ratio * residue_per_density / precision;
    for (size_t i = 0; i < timing->count; i++)
        bits[i].precision = precision * click_residue / greater(residues[i], click_residue);
    copy->noise_power = density * BLOCK_NOISE_SHARE;
    copy->is_clean_fsk =
        clean_clarity_min * density < clarity_max / believed_precision(line->amplitudes, 0);
}

static void write_odds(struct copy *copy, const struct trellis_bit *bits,
                       const struct timing *timing, const bool *suspect)
{
    for (size_t i = 0; i < timing->count; i++) {
        float middle = timing_samples(timing->edges[i] + TIMING_PHASES / 2u) - BLOCK_DELAY_SAMPLES;
        bool suspected = suspect[(size_t)greater(middle, 0) / CONCEALMENT_STEP];
        bool at_edge =
            (i > 0 && bits[i - 1].in_hole) || (i + 1 < timing->count && bits[i + 1].in_hole);
        float limit = suspected ? suspect_odds_max
                      : at_edge ? edge_odds_max
                                : (float)INT8_MAX / COPY_UNITS_PER_NAT;
        copy->odds[i] = (int8_t)(bounded(bits[i].odds, -limit, limit) * COPY_UNITS_PER_NAT);
        copy->unheard[i] = suspected || bits[i].in_hole;
    }
    copy->count = timing->count;
}

/* Two spaces in a row, which every frame has and no seizure does. */
static bool is_space_pair(const struct copy *copy, size_t at)
{
    return at + 1 < copy->count && copy->odds[at] <= -COPY_SURE && copy->odds[at + 1] <= -COPY_SURE;
}

/* A seizure would pass for characters of 0x55, so it is made a hole. */
static void erase_seizure(struct copy *copy)
{
    size_t run = 0, end = 0;
    for (size_t i = 1; i < copy->count && !is_space_pair(copy, i); i++) {
        bool alternates = copy->odds[i] * copy->odds[i - 1] < 0;
        run = alternates ? run + 1 : 0;
        if (run >= SEIZURE_BITS_MIN)
            end = i + 1;
    }
    memset(copy->odds, 0, end);
}

/* Drops the marks and the silence after the last character, and counts the pairs of spaces. */
static size_t trim(struct copy *copy)
{
    size_t pairs = 0, end = 0;
    for (size_t i = 0; i < copy->count; i++) {
        pairs += is_space_pair(copy, i);
        if (copy->odds[i] < 0)
            end = i + TAIL_BITS_KEPT;
    }
    if (end < copy->count)
        copy->count = end;
    return pairs;
}

VECTORISED bool copy_read(struct copy *copy, const int16_t *samples, size_t count,
                          const struct carrier *carrier, const enum modem_standard *standard)
{
    struct replay replay = { .samples = samples, .count = count };
    struct timing timing;
    find_timing(copy, &replay, carrier, standard, &timing);

    struct trellis_line line = { .mixer = replay.mixer };
    struct trellis_bit bits[COPY_BITS_MAX];
    hear_bits(copy, &replay, &timing, carrier, &line, bits);
    trellis_judge(&line, bits, timing.count);

    bool suspect[CONCEALMENT_STEPS];
    concealment_find(samples, count, suspect);
    write_odds(copy, bits, &timing, suspect);
    erase_seizure(copy);
    return trim(copy) >= SPACE_PAIRS_MIN;
}
