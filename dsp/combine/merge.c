#include "dsp/combine/merge.h"

#include <stdlib.h>

#define NATS(nats) ((nats)*COPY_UNITS_PER_NAT)

enum {
    /* Noise can make copies disagree by so much. What goes beyond is summed, up to the limit. */
    DISAGREEMENT_FREE = NATS(7),
    CONFLICT_MAX = NATS(16),
    /* See may_have_changed. */
    UNHEARD_OPPOSITION = NATS(12),
    CHECKSUM_SUPPORT_MIN = NATS(4),
    CHANGE_OPPOSITION_MAX = NATS(4),
    LEADER_MARKS_COUNTED = 12, /* more than a character holds */
    ENDING_BITS = 20,
    USUAL_TRIES = 3,
};

/* The wrong bits that may be expected in a frame. While the sender has a try left it is safer to
 * ask again. A single bit that no copy heard counts for a half, and so is never guessed. */
static const float early_errors_max = 0.15f;
static const float last_errors_max = 0.45f;

/* How many marks are heard just before where the copy, taken alone, starts. */
static int leader_marks(const struct alignment *copy)
{
    int marks = 0;
    while (marks < LEADER_MARKS_COUNTED && align_odds_at(copy, copy->starts[0] - 1 - marks) > 0)
        marks++;
    return marks;
}

/* Only a copy that has the end of its leader knows which character is the first. */
static size_t best_anchored(struct merge *merge)
{
    size_t best = 0;
    for (size_t i = 0; i < merge->count; i++) {
        align_copy(&merge->copies[i], &merge->votes);
        if (leader_marks(&merge->copies[i]) > leader_marks(&merge->copies[best]))
            best = i;
        if (leader_marks(&merge->copies[best]) == LEADER_MARKS_COUNTED)
            break;
    }
    return best;
}

/* Each copy is aligned with those before it, and then once more with all the others. */
void merge_align(struct merge *merge)
{
    memset(&merge->votes, 0, sizeof merge->votes);
    size_t first = best_anchored(merge);
    align_add(&merge->copies[first], 1, &merge->votes);
    for (size_t turn = 1, at = first; turn + 1 < 2 * merge->count; turn++) {
        at = at + 1 < merge->count ? at + 1 : 0;
        struct alignment *copy = &merge->copies[at];
        if (turn >= merge->count)
            align_add(copy, -1, &merge->votes);
        align_copy(copy, &merge->votes);
        align_add(copy, 1, &merge->votes);
    }
}

static uint8_t byte_at(const struct merge *merge, size_t index)
{
    unsigned byte = 0;
    for (int bit = 0; bit < 8; bit++)
        byte |= (unsigned)(merge->votes.odds[index][bit] > 0) << bit;
    return (uint8_t)byte;
}

/* A length that is in doubt is taken at its longest. */
static size_t frame_len(const struct merge *merge)
{
    unsigned length = 0;
    for (int bit = 0; bit < 8; bit++)
        length |= (unsigned)(merge->votes.odds[1][bit] >= 0) << bit;
    return length + 3;
}

static int conflict_between(const struct alignment *a, const struct alignment *b, size_t len)
{
    int conflict = 0;
    for (size_t i = 0; i < len && i < a->characters && i < b->characters; i++) {
        for (int bit = 0; bit < 8; bit++) {
            int x = align_odds_at(a, align_place(a, i, bit));
            int y = align_odds_at(b, align_place(b, i, bit));
            int weaker = abs(x) < abs(y) ? abs(x) : abs(y);
            if (x * y < 0 && weaker > DISAGREEMENT_FREE)
                conflict += weaker - DISAGREEMENT_FREE;
        }
    }
    return conflict;
}

bool merge_has_conflict(const struct merge *merge)
{
    size_t len = frame_len(merge);
    for (size_t a = 0; a < merge->count; a++)
        for (size_t b = 0; b < a; b++)
            if (conflict_between(&merge->copies[a], &merge->copies[b], len) > CONFLICT_MAX)
                return true;
    return false;
}

size_t merge_bytes(const struct merge *merge, uint8_t bytes[MODEM_FRAME_MAX])
{
    size_t len = 0;
    for (size_t i = 0; i < merge->count; i++) {
        const struct alignment *copy = &merge->copies[i];
        while (len < copy->characters && len < frame_len(merge) && copy->starts[len] < copy->count)
            len++;
    }
    for (size_t i = 0; i < len; i++)
        bytes[i] = byte_at(merge, i);
    return len;
}

static float expected_errors(const struct merge *merge, size_t len)
{
    float errors = 0;
    for (size_t i = 0; i < len; i++) {
        for (int bit = 0; bit < 8; bit++) {
            int odds = abs(merge->votes.odds[i][bit]);
            if (odds < NATS(12))
                errors += 1 / (1 + expf((float)odds / COPY_UNITS_PER_NAT));
        }
    }
    return errors;
}

/* A frame that is read from the wrong character on, or with too short a length, has more after
 * it. Noise can look like that in one copy, but not in half of them. */
static bool ends_after(const struct merge *merge, size_t len)
{
    size_t going_on = 0;
    for (const struct alignment *copy = merge->copies; copy < merge->copies + merge->count;
         copy++) {
        int end = align_place(copy, len - 1, 8), spaces = 0;
        for (int at = end; at < end + ENDING_BITS; at++)
            spaces += align_odds_at(copy, at) < -DISAGREEMENT_FREE;
        going_on += spaces > 1;
    }
    return 2 * going_on < merge->count;
}

/* The most that the newest copy has against any bit of these characters; below 0, the least that
 * it has for one. */
static int opposition(const struct merge *merge, const struct copy *newest, size_t from, size_t to)
{
    const struct alignment *copy = &merge->copies[0];
    int most = INT8_MIN;
    for (size_t i = from; i < to; i++) {
        for (int bit = 0; bit < 8; bit++) {
            int at = align_place(copy, i, bit), against = UNHEARD_OPPOSITION;
            if (at >= 0 && at < copy->count && !newest->unheard[at])
                against = merge->votes.odds[i][bit] > 0 ? -copy->odds[at] : copy->odds[at];
            most = against > most ? against : most;
        }
    }
    return most;
}

/* Suspect bits count too, because a frame that ends in repeated bytes looks concealed there in
 * every copy, and real concealment would hardly match in all eight. */
static bool vouches_for_checksum(const struct merge *merge, const struct copy *newest, size_t len)
{
    const struct alignment *copy = &merge->copies[0];
    for (int bit = 0; bit < 8; bit++) {
        int at = align_place(copy, len - 1, bit), odds = align_odds_at(copy, at);
        int support = merge->votes.odds[len - 1][bit] > 0 ? odds : -odds;
        if (support <= 0 || support < (newest->unheard[at] ? COPY_SUSPECT : CHECKSUM_SUPPORT_MIN))
            return false;
    }
    return true;
}

/* The older copies bear on the alignment, and can shift a changed checksum until it reads as the
 * old one. The shift then has to take a space for an idle mark, or a mark for the start bit. */
static bool checksum_is_in_step(const struct alignment *copy, size_t len)
{
    int due = align_place(copy, len - 2, FSK_CHARACTER_BITS - 1);
    int start = align_place(copy, len - 1, 0) - 1;
    for (int at = due; at < start; at++)
        if (align_odds_at(copy, at) < 0)
            return false;
    return start == due || align_odds_at(copy, start) <= 0;
}

/* A sender may go on to a frame that differs in one character, or only in TP-RD, and the older
 * copies could then fill its holes with the old frame. Such a change alters the checksum and
 * something before it, so the newest copy must vouch for one or the other by itself. */
static bool may_have_changed(const struct merge *merge, const struct copy *newest, size_t len)
{
    bool in_step = checksum_is_in_step(&merge->copies[0], len);
    if (merge->count == 1 || (in_step && vouches_for_checksum(merge, newest, len)))
        return false;
    int against_checksum = in_step ? opposition(merge, newest, len - 1, len) : UNHEARD_OPPOSITION;
    return against_checksum + opposition(merge, newest, 0, len - 1) > CHANGE_OPPOSITION_MAX;
}

bool merge_is_sound(const struct merge *merge, const struct copy *newest)
{
    size_t len = frame_len(merge);
    float errors_max = merge->count < USUAL_TRIES ? early_errors_max : last_errors_max;
    if (expected_errors(merge, len) > errors_max || !ends_after(merge, len) ||
        may_have_changed(merge, newest, len))
        return false;
    unsigned sum = 0;
    for (size_t i = 0; i < len; i++)
        sum += byte_at(merge, i);
    return sum % 256 == 0;
}
