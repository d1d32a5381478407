/* carrier.h - one burst's level and noise, as its leader shows them, and what follows from them:
 * whether a block still holds the carrier, and whether the burst came from a modem at all. */
#pragma once
#include "dsp/rx/path.h"

enum { CARRIER_NOISY_BYTES_MIN = 12 }; /* speech hardly ever gives so many */

struct carrier {
    float amplitude;   /* of the mark tone */
    float noise_power; /* the mean over noise_blocks */
    unsigned noise_blocks;
    unsigned leader_bits; /* since it was found */
    /* Set once the reading is over. */
    float space_amplitude;
    float offset; /* from the nominal tones, in radians a bit */
};

void carrier_begin(struct carrier *carrier, const struct leader *leader);
/* Takes in a block that the best path has read, if that path is still in the leader. */
void carrier_measure(struct carrier *carrier, const struct path *best, const struct block *block);
float carrier_snr_db(const struct carrier *carrier);
bool carrier_may_be_a_tone(const struct carrier *carrier);
bool carrier_fills(const struct carrier *carrier, const struct block *block);
/* Whether a leader has no more beside its tone than this line's noise. Data always has more. */
bool carrier_is_pure_leader(const struct carrier *carrier, const struct leader *leader);
/* Whether a block has an even envelope and yet more than one pitch, as FSK has on a quiet line. */
bool carrier_is_keyed(const struct block *block);
/* Whether a burst that broke off after `len` bytes is too long or too clean to be speech. */
bool carrier_is_credible(const struct carrier *carrier, size_t len);
/* Whether the noise was still there, at this power, after the burst. If not, it was the rest of a
 * vowel or the other half of a DTMF key. */
bool carrier_noise_remains(const struct carrier *carrier, float power);
