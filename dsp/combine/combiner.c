#include "dsp/combine/combiner.h"

#include <stdlib.h>

enum {
    KEPT_BITS_MAX = 2 * COPY_BITS_MAX, /* two of the longest frames, or more that are shorter */
    KEPT_SAMPLES_MAX = 20 * MODEM_RATE_HZ,
    LEADER_BITS_ALLOWED = 100,
};

static void drop(struct combiner *combiner, size_t index)
{
    free(combiner->kept[index].odds);
    combiner->count--;
    memmove(&combiner->kept[index], &combiner->kept[index + 1],
            (combiner->count - index) * sizeof *combiner->kept);
}

void combiner_clear(struct combiner *combiner)
{
    while (combiner->count > 0)
        drop(combiner, 0);
}

/* The requests for a repeat, and their echoes, are much shorter than the message that they ask
 * for, and so do not drive it out. */
void combiner_forget(struct combiner *combiner, size_t frame_len)
{
    size_t bits = 2 * frame_len * FSK_CHARACTER_BITS + LEADER_BITS_ALLOWED;
    for (size_t i = combiner->count; i-- > 0;)
        if ((size_t)combiner->kept[i].count <= bits)
            drop(combiner, i);
}

static void keep(struct combiner *combiner, const struct copy *copy, uint64_t end_sample)
{
    size_t bits = copy->count, staying = 0;
    while (staying < combiner->count && staying + 2 < MERGE_COPIES_MAX &&
           (bits += (size_t)combiner->kept[staying].count) <= KEPT_BITS_MAX)
        staying++;
    while (combiner->count > staying)
        drop(combiner, staying);
    int8_t *odds = malloc(copy->count);
    if (!odds)
        return;
    memcpy(odds, copy->odds, copy->count);
    memmove(&combiner->kept[1], combiner->kept, combiner->count++ * sizeof *combiner->kept);
    combiner->kept[0] = (struct kept_copy){ odds, (int)copy->count, end_sample };
}

/* Goes back in time, and passes over each copy that is at odds with those already taken. The
 * checksum has no say in the choice. */
static void gather(struct combiner *combiner, const struct copy *copy, uint64_t end_sample,
                   struct merge *merge)
{
    merge->copies[0] = (struct alignment){ .odds = copy->odds, .count = (int)copy->count };
    merge->count = 1;
    bool aligned = false;
    for (size_t i = 0; i < combiner->count; i++) {
        const struct kept_copy *kept = &combiner->kept[i];
        if (kept->end_sample + KEPT_SAMPLES_MAX < end_sample)
            break;
        merge->copies[merge->count++] =
            (struct alignment){ .odds = kept->odds, .count = kept->count };
        merge_align(merge);
        aligned = !merge_has_conflict(merge);
        merge->count -= !aligned;
        /* The sender has gone on to another frame. One of a far different length may instead be
         * the other end's, heard between the tries. */
        if (!aligned && 4 * abs(kept->count - (int)copy->count) < kept->count)
            drop(combiner, i--);
    }
    if (!aligned)
        merge_align(merge);
}

void combiner_add(struct combiner *combiner, const struct copy *copy, struct modem_frame *frame)
{
    struct merge merge;
    gather(combiner, copy, frame->end_sample, &merge);
    /* A copy that was read to its end gets no second chance at the checksum by itself. */
    bool was_judged = frame->verdict != MODEM_FRAME_CUT && frame->verdict != MODEM_FRAME_EMPTY;
    if ((merge.count > 1 || !was_judged) && merge_is_sound(&merge, copy)) {
        frame->verdict = MODEM_FRAME_OK;
        frame->len = merge_bytes(&merge, frame->bytes);
        frame->combined = merge.count > 1 ? (unsigned)merge.count : 0;
        return;
    }
    if (frame->len == 0) {
        frame->verdict = MODEM_FRAME_CUT;
        frame->len = merge_bytes(&merge, frame->bytes);
    }
    keep(combiner, copy, frame->end_sample);
}
