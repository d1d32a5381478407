#include "dsp/rx/carrier.h"

enum {
    NOISE_BLOCKS_MAX = 16,
    LEADER_BITS_MAX = 360,
    CLEAN_LEADER_BITS_MIN = 22,
    NOISY_LEADER_BITS_MIN = 50,
    NOISY_BYTES_MIN = 12,
};

/* One harmonic of a voice hardly ever stands this far above the others. */
static const float clean_snr_db = 8;
static const float credible_snr_db = -1;
static const float rounding_variance = 1.0f / 12;

void carrier_begin(struct carrier *carrier, const struct leader *leader)
{
    *carrier = (struct carrier){ leader->amplitude, leader->noise_power, .noise_blocks = 2 };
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

bool carrier_fills(const struct carrier *carrier, const struct path *best,
                   const struct block *block)
{
    float space = best->amplitudes[FSK_SPACE], mark = carrier->amplitude;
    float weaker = bounded(space, mark / 3, mark), stronger = greater(space, mark);
    return block->power > carrier->noise_power + 0.4f * squared(weaker) &&
           block->power < 2.5f * (carrier->noise_power + squared(stronger));
}

bool carrier_is_credible(const struct carrier *carrier, size_t len)
{
    float snr_db = carrier_snr_db(carrier);
    if (len == 0 && carrier_may_be_a_tone(carrier))
        return false;
    if (snr_db >= clean_snr_db)
        return len > 0 || carrier->leader_bits >= CLEAN_LEADER_BITS_MIN;
    return len >= NOISY_BYTES_MIN ||
           (snr_db >= credible_snr_db && carrier->leader_bits >= NOISY_LEADER_BITS_MIN);
}

bool carrier_noise_remains(const struct carrier *carrier, float power)
{
    return carrier_snr_db(carrier) >= clean_snr_db || power > 0.3f * carrier->noise_power;
}
