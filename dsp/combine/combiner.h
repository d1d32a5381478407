/* combiner.h - keeps the damaged copies that a receiver has heard, and chooses those that go with
 * each new one. Zeroed, it is empty. It takes memory only while it has copies. */
#pragma once
#include "dsp/combine/merge.h"

struct combiner {
    struct kept_copy {
        int8_t *odds;
        int count;
        uint64_t end_sample;
    } kept[MERGE_COPIES_MAX - 1]; /* the newest first */
    size_t count;
};

/* `frame` is the receiver's report on the burst. It becomes a good frame if this copy, alone or
 * with older ones, settles it. Otherwise the copy is kept, and a frame that has no bytes is given
 * the likeliest. */
void combiner_add(struct combiner *combiner, const struct copy *copy, struct modem_frame *frame);
/* A good frame of this length has come, so copies that may be of it are of no more use. */
void combiner_forget(struct combiner *combiner, size_t frame_len);
void combiner_clear(struct combiner *combiner);
