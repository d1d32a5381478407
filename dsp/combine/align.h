/* align.h - finds where each character of the frame starts among a copy's bits.
 * Start and stop bits, the count of bits through each hole and what other copies heard all bear on
 * it. So it needs no leader, type or length, and it follows idle marks between characters. */
#pragma once
#include "dsp/combine/copy.h"

/* The sum of some copies' odds, for each data bit of the frame. */
struct votes {
    int16_t odds[MODEM_FRAME_MAX][8];
};

struct alignment {
    const int8_t *odds; /* the copy's, borrowed */
    int count;
    int16_t starts[MODEM_FRAME_MAX]; /* below 0 for one that began before the copy */
    size_t characters;
};

/* Fills in `starts` and `characters`. */
void align_copy(struct alignment *alignment, const struct votes *others);
/* Adds the copy's odds (sign 1), or takes them out again (-1). */
void align_add(const struct alignment *alignment, int sign, struct votes *votes);

/* The odds of the copy's bit at any time, which are 0 outside it. */
static inline int align_odds_at(const struct alignment *alignment, int at)
{
    return at >= 0 && at < alignment->count ? alignment->odds[at] : 0;
}

/* The time of a data bit, which is outside the copy if that ends sooner. */
static inline int align_place(const struct alignment *alignment, size_t character, int bit)
{
    return character < alignment->characters ? alignment->starts[character] + 1 + bit
                                             : alignment->count;
}
