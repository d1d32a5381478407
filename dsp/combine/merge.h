/* merge.h - judges several copies of a frame together.
 * The bytes come from the summed odds alone. The checksum is looked at once, afterwards. */
#pragma once
#include "dsp/combine/align.h"

enum { MERGE_COPIES_MAX = 8 };

struct merge {
    struct alignment copies[MERGE_COPIES_MAX]; /* the newest first; set `odds` and `count` */
    size_t count;
    struct votes votes;
};

/* Aligns the copies with each other, and sums them. */
void merge_align(struct merge *merge);
/* Whether two of the copies are each sure of something else, so that they are different frames. */
bool merge_has_conflict(const struct merge *merge);
/* Writes the likeliest bytes, as far as the length or the copies go, and returns how many. */
size_t merge_bytes(const struct merge *merge, uint8_t bytes[MODEM_FRAME_MAX]);
/* Whether those bytes are a whole frame, beyond doubt, and the one that was sent last. */
bool merge_is_sound(const struct merge *merge, const struct copy *newest);
