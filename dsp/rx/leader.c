#include "dsp/rx/leader.h"

/* The tone's share of the power. Noise alone gives 0.07 in a block and 0.02 over all of them;
 * a leader at 0 dB gives 0.6. */
static const float block_share_min = 0.22f;
static const float whole_share_min = 0.38f;
static const float offset_max = TURN * 36 / MODEM_RATE_HZ;

static unsigned slot_of(const struct leader_finder *finder, unsigned age)
{
    return (finder->newest + LEADER_BLOCKS - age) % LEADER_BLOCKS;
}

static float power_of(float complex value)
{
    return squared(crealf(value)) + squared(cimagf(value));
}

struct block *leader_next_block(struct leader_finder *finder)
{
    finder->newest = (finder->newest + 1) % LEADER_BLOCKS;
    return &finder->blocks[finder->newest];
}

const struct block *leader_block(const struct leader_finder *finder, unsigned age)
{
    return &finder->blocks[slot_of(finder, age)];
}

static float complex mean_at_mark(const struct block *block, const struct mixer *mixer)
{
    vec8 sum_re = { 0 }, sum_im = { 0 };
    for (int i = 0; i < BLOCK_SAMPLES; i += 8) {
        vec8 re = VEC8_AT(&block->re[i]), im = VEC8_AT(&block->im[i]);
        vec8 cosine = VEC8_AT(&mixer->mark_cos[i]), sine = VEC8_AT(&mixer->mark_sin[i]);
        sum_re += re * cosine + im * sine;
        sum_im += im * cosine - re * sine;
    }
    return (VEC8_SUM(sum_re) + VEC8_SUM(sum_im) * I) * (1.0f / BLOCK_SAMPLES);
}

VECTORISED void leader_examine(struct leader_finder *finder)
{
    const struct block *block = &finder->blocks[finder->newest];
    for (int standard = 0; standard < MIXER_STANDARDS; standard++) {
        float complex mark = block->power > 0 ? mean_at_mark(block, &finder->mixers[standard]) : 0;
        bool stands_out = power_of(mark) > block_share_min * block->power;
        finder->marks[standard][finder->newest] = mark;
        finder->runs[standard] = stands_out ? finder->runs[standard] + 1 : 0;
    }
}

/* A tone is the same a few samples later but for its phase, and the noise is not. */
VECTORISED float leader_noise_power(const struct block *block)
{
    enum { LAG = 6, SPAN = 32 };
    vec8 energy = { 0 }, like_re = { 0 }, like_im = { 0 };
    for (int i = 0; i < SPAN; i += 8) {
        vec8 re = VEC8_AT(&block->re[i]), later_re = VEC8_AT(&block->re[i + LAG]);
        vec8 im = VEC8_AT(&block->im[i]), later_im = VEC8_AT(&block->im[i + LAG]);
        energy += re * re + im * im + later_re * later_re + later_im * later_im;
        like_re += later_re * re + later_im * im;
        like_im += later_im * re - later_re * im;
    }
    float alike = sqrtf(squared(VEC8_SUM(like_re)) + squared(VEC8_SUM(like_im)));
    return greater(VEC8_SUM(energy) / 2 - alike, 0) / SPAN;
}

static bool measure(const struct leader_finder *finder, enum modem_standard standard,
                    struct leader *leader)
{
    const float complex *marks = finder->marks[standard];
    float sign = finder->mixers[standard].block_sign;
    float complex turn = 0;
    for (unsigned age = 1; age < LEADER_BLOCKS; age++)
        turn += sign * marks[slot_of(finder, age - 1)] * conjf(marks[slot_of(finder, age)]);
    float offset = quick_atan2(cimagf(turn), crealf(turn)) / BLOCK_SAMPLES;
    if (fabsf(offset) > offset_max)
        return false;

    /* Turn every block's mean to the phase of the newest. */
    float complex step = sign * turn / sqrtf(power_of(turn)), mean = 0;
    float power = 0;
    for (unsigned age = LEADER_BLOCKS; age-- > 0;) {
        mean = mean * step + marks[slot_of(finder, age)] / LEADER_BLOCKS;
        power += leader_block(finder, age)->power / LEADER_BLOCKS;
    }
    if (!(power_of(mean) > whole_share_min * power))
        return false;

    /* The oldest block may be only partly filled, and the newest may hold data. */
    float first = sqrtf(power_of(marks[slot_of(finder, LEADER_BLOCKS - 1)]));
    float amplitude =
        sqrtf((power_of(marks[slot_of(finder, 1)]) + power_of(marks[slot_of(finder, 2)])) / 2);
    for (int block = 1; block < LEADER_REPLAY_BLOCKS; block++)
        mean *= sign;
    *leader = (struct leader){
        .standard = standard,
        .amplitude = amplitude,
        .phase = quick_atan2(cimagf(mean), crealf(mean)) -
                 offset * BLOCK_SAMPLES * (LEADER_REPLAY_BLOCKS - 0.5f),
        .offset = offset,
        .noise_power = (leader_noise_power(leader_block(finder, 1)) +
                        leader_noise_power(leader_block(finder, 2))) /
                       2,
        .other_power = power - power_of(mean),
        .samples = (unsigned)(BLOCK_SAMPLES * (LEADER_BLOCKS - 1 + lesser(first / amplitude, 1))),
    };
    return true;
}

bool leader_find(const struct leader_finder *finder, float min_amplitude, unsigned min_blocks,
                 struct leader *leader)
{
    for (enum modem_standard standard = MODEM_V23; standard <= MODEM_BELL202; standard++) {
        if (finder->runs[standard] < min_blocks ||
            power_of(finder->marks[standard][slot_of(finder, 2)]) < squared(min_amplitude))
            continue;
        if (measure(finder, standard, leader) && leader->amplitude > min_amplitude) {
            leader->samples += (min_blocks - LEADER_BLOCKS) * BLOCK_SAMPLES;
            return true;
        }
    }
    return false;
}
