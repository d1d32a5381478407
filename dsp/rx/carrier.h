/* carrier.h - one burst's level and noise, as its leader shows them, and what follows from them:
 * whether a block still holds the carrier, and whether the burst came from a modem at all. */
#pragma once
#include "dsp/rx/path.h"

struct carrier {
    float amplitude;   /* of the mark tone */
    float noise_power; /* the mean over noise_blocks */
    unsigned noise_blocks;
    unsigned leader_bits; /* since it was found */
};

void carrier_begin(struct carrier *carrier, const struct leader *leader);
/* Takes in a block that the best path has read, if that path is still in the leader. */
void carrier_measure(struct carrier *carrier, const struct path *best, const struct block *block);
float carrier_snr_db(const struct carrier *carrier);
bool carrier_may_be_a_tone(const struct carrier *carrier);
bool carrier_fills(const struct carrier *carrier, const struct path *best,
                   const struct block *block);
/* Whether a burst that broke off after `len` bytes is too long or too clean to be speech. */
bool carrier_is_credible(const struct carrier *carrier, size_t len);
/* Whether the noise was still there, at this power, after the burst. If not, it was the rest of a
 * vowel or the other half of a DTMF key. */
bool carrier_noise_remains(const struct carrier *carrier, float power);
