/* doubt.h - how likely a path's bytes are to be wrong in a way that the checksum cannot show.
 * In an 8-bit sum two errors often cancel. So each rival reading that a path has beaten is filed
 * by what it would add to the sum, and rivals that would cancel are counted against the path.
 * This can only withhold a frame; it never chooses between readings. */
#pragma once
#include <stdint.h>

enum { DOUBT_CLASSES = 16 };

struct doubt {
    float errors;              /* the number expected */
    float hidden_odds;         /* of another reading with the same sum */
    float odds[DOUBT_CLASSES]; /* of rivals, by the lowest two significant bits of their change */
};

/* `odds` is the rival's likelihood over the path's own. */
static inline void doubt_add_rival(struct doubt *doubt, uint8_t sum_change, float odds)
{
    doubt->errors += odds / (1 + odds);
    if (sum_change == 0) {
        doubt->hidden_odds += odds;
        return;
    }
    int lowest = __builtin_ctz(sum_change);
    int own = 2 * lowest + (sum_change >> lowest >> 1 & 1);
    int opposite = sum_change == 0x80 ? own : own ^ 1;
    doubt->hidden_odds += odds * doubt->odds[opposite];
    doubt->odds[own] += odds;
}
