#include "dsp/rx/carrier.h"

enum {
    NOISE_BLOCKS_MAX = 16,
    LEADER_BITS_MAX = 360,
    CLEAN_LEADER_BITS_MIN = 22,
    NOISY_LEADER_BITS_MIN = 50,
};

/* One harmonic of a voice hardly ever stands this far above the others. */
static const float clean_snr_db = 8;
static const float credible_snr_db = -1;
static const float rounding_variance = 1.0f / 12;

void carrier_begin(struct carrier *carrier, const struct leader *leader)
{
    *carrier = (struct carrier){ .amplitude = leader->amplitude,
                                 .noise_power = leader->noise_power,
                                 .noise_blocks = 2 };
}

void carrier_measure(struct carrier *carrier, const struct path *best, const struct block *block)
{
    if (!framing_in_leader(&best->framing) || best->fading > 0)
        return;
    carrier->leader_bits = best->framing.idle_bits;
    carrier->amplitude = best->amplitudes[FSK_MARK];
    float noise_power = leader_noise_power(block);
    if (noise_power < carrier->noise_power / 16)
        carrier->noise_blocks = 0; /* what came before was not noise but the onset */
    if (carrier->noise_blocks < NOISE_BLOCKS_MAX)
        carrier->noise_blocks++;
    carrier->noise_power += (noise_power - carrier->noise_power) / (float)carrier->noise_blocks;
}

float carrier_snr_db(const struct carrier *carrier)
{
    float variance = greater(carrier->noise_power / (4 * BLOCK_NOISE_SHARE), rounding_variance);
    return 10 * log10f(squared(carrier->amplitude) / 2 / variance);
}

bool carrier_may_be_a_tone(const struct carrier *carrier)
{
    return carrier->leader_bits > LEADER_BITS_MAX;
}

bool carrier_fills(const struct carrier *carrier, const struct block *block)
{
    float space = carrier->space_amplitude, mark = carrier->amplitude;
    float weaker = bounded(space, mark / 3, mark), stronger = greater(space, mark);
    return block->power > carrier->noise_power +
                              greater(0.4f * squared(weaker), 0.45f * carrier->noise_power) &&
           block->power < 2.5f * (carrier->noise_power + squared(stronger));
}

bool carrier_is_pure_leader(const struct carrier *carrier, const struct leader *leader)
{
    return leader->other_power < 1.5f * carrier->noise_power + 0.15f * squared(leader->amplitude);
}

/* Whether each sample is much like the one before it, turned by an angle in the modem's band. */
static bool is_narrow(const struct block *block)
{
    float re = 0, im = 0;
    for (int i = 1; i < BLOCK_SAMPLES; i++) {
        re += block->re[i] * block->re[i - 1] + block->im[i] * block->im[i - 1];
        im += block->im[i] * block->re[i - 1] - block->re[i] * block->im[i - 1];
    }
    const float middle = TURN * 1700 / MODEM_RATE_HZ;
    return re * cosf(middle) + im * sinf(middle) > 0.87f * (BLOCK_SAMPLES - 1) * block->power;
}

/* The mean square of the power, over the square of its mean, is 1 for a tone, 1.5 for a DTMF key
 * and 2 for noise. Clipping evens out any noise, but leaves its band wide. */
VECTORISED bool carrier_is_keyed(const struct block *block)
{
    vec8 squares = { 0 };
    for (int i = 0; i < BLOCK_SAMPLES; i += 8) {
        vec8 re = VEC8_AT(&block->re[i]), im = VEC8_AT(&block->im[i]);
        vec8 power = re * re + im * im;
        squares += power * power;
    }
    return VEC8_SUM(squares) < 1.3f * BLOCK_SAMPLES * squared(block->power) &&
           leader_noise_power(block) > 0.15f * block->power && is_narrow(block);
}

bool carrier_is_credible(const struct carrier *carrier, size_t len)
{
    float snr_db = carrier_snr_db(carrier);
    if (len == 0 && carrier_may_be_a_tone(carrier))
        return false;
    if (snr_db >= clean_snr_db)
        return len > 0 || carrier->leader_bits >= CLEAN_LEADER_BITS_MIN;
    return len >= CARRIER_NOISY_BYTES_MIN ||
           (snr_db >= credible_snr_db && carrier->leader_bits >= NOISY_LEADER_BITS_MIN);
}

bool carrier_noise_remains(const struct carrier *carrier, float power)
{
    return carrier_snr_db(carrier) >= clean_snr_db || power > 0.3f * carrier->noise_power;
}
