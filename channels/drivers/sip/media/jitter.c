#include "channels/drivers/sip/media/jitter.h"

#include <string.h>

enum {
    BLOCK = DRIVER_BLOCK_SAMPLES,
    MISSING = INT16_MIN,
    LOST = MISSING + 1,  /* missing, and the sequence numbers show that it was sent */
    SILENCE_RMS = 90,    /* -45 dBm0 */
    SETTLED = 6 * BLOCK, /* longer than the gaps between DTMF keys or fax carriers */
    SLACK = 3 * BLOCK,   /* surplus that ordinary jitter may cause */
    PATIENCE = 25 * BLOCK,
    MISORDER_MAX = 100,   /* packets; further back, the sequence has restarted (RFC 3550 A.1) */
    LOST_AT_JUMP_MAX = 5, /* packets; further on, the sequence has jumped with the timestamp */
};

static int16_t *slot(struct jitter *jitter, int64_t position)
{
    return &jitter->ring[(uint64_t)position % JITTER_CAPACITY];
}

void jitter_init(struct jitter *jitter, int delay_samples)
{
    *jitter = (struct jitter){ .delay = delay_samples, .quiet = SETTLED };
    for (int i = 0; i < JITTER_CAPACITY; i++)
        jitter->ring[i] = MISSING;
}

int jitter_depth(const struct jitter *jitter)
{
    return jitter->end > jitter->next ? (int)(jitter->end - jitter->next) : 0;
}

bool jitter_holed(const struct jitter *jitter)
{
    return jitter->holed;
}

bool jitter_is_silence(const int16_t block[DRIVER_BLOCK_SAMPLES])
{
    int64_t energy = 0;
    for (int i = 0; i < BLOCK; i++)
        energy += block[i] * block[i];
    return energy < SILENCE_RMS * SILENCE_RMS * BLOCK;
}

static void advance(struct jitter *jitter, int64_t count)
{
    for (int64_t i = 0; i < count && i < JITTER_CAPACITY; i++)
        *slot(jitter, jitter->next + i) = MISSING;
    jitter->next += count;
}

static void store(struct jitter *jitter, int64_t at, const struct jitter_packet *packet)
{
    int64_t end = at + packet->count;

    if (end - jitter->next > JITTER_CAPACITY)
        advance(jitter, end - jitter->next - JITTER_CAPACITY);
    for (int64_t i = at > jitter->next ? at : jitter->next; i < end; i++)
        *slot(jitter, i) = packet->samples[i - at];
    if (end > jitter->end)
        jitter->end = end;
}

/* Where a packet belongs that is `ahead` of the newest in sequence; 0 for another stream. */
static int64_t place(const struct jitter *jitter, const struct jitter_packet *packet, int ahead)
{
    const struct jitter_packet *newest = &jitter->newest;
    int64_t follows = jitter->newest_at + newest->count;
    int64_t gap = (int64_t)(int32_t)(packet->timestamp - newest->timestamp) - newest->count;
    int64_t lost = ahead > 0 ? (int64_t)(ahead - 1) * newest->count : 0;

    /* A gap is real when lost packets or the time that has passed account for it. */
    bool jumped = ahead == 0 || gap < 0 || gap > lost + jitter->idle + jitter->delay + SLACK;
    if (jumped)
        gap = ahead - 1 <= LOST_AT_JUMP_MAX ? lost : 0;

    int64_t at = follows + gap;
    int64_t fresh = jitter->next + jitter->delay;
    if (jitter->quiet >= SETTLED && jitter_depth(jitter) == 0 && (jumped || at > fresh))
        return fresh;
    return jumped && at < jitter->next ? jitter->next : at;
}

static void mark_lost(struct jitter *jitter, int64_t before, int64_t count)
{
    for (int64_t i = before - 1; i >= before - count && i >= jitter->next; i--) {
        if (*slot(jitter, i) != MISSING)
            break;
        *slot(jitter, i) = LOST;
    }
}

/* Where a packet from before the newest belongs, or -1. */
static int64_t place_earlier(const struct jitter *jitter, const struct jitter_packet *packet)
{
    int64_t at = jitter->newest_at + (int32_t)(packet->timestamp - jitter->newest.timestamp);
    return at + packet->count <= jitter->newest_at ? at : -1;
}

bool jitter_repair(struct jitter *jitter, const struct jitter_packet *copy)
{
    int64_t at = place_earlier(jitter, copy);

    if (copy->ssrc != jitter->newest.ssrc || at < jitter->next || *slot(jitter, at) > LOST)
        return false;
    store(jitter, at, copy);
    return true;
}

void jitter_put(struct jitter *jitter, const struct jitter_packet *packet)
{
    const struct jitter_packet *newest = &jitter->newest;
    bool same_source = jitter->started && packet->ssrc == newest->ssrc;
    int ahead = same_source ? (int16_t)(packet->sequence - newest->sequence) : 0;

    if (same_source && ahead <= 0 && ahead > -MISORDER_MAX) {
        int64_t at = place_earlier(jitter, packet);
        if (at >= 0)
            store(jitter, at, packet);
        return;
    }
    if (jitter->started && !same_source) {
        if (packet->ssrc == jitter->former_ssrc && jitter->idle < SETTLED)
            return; /* a straggler */
        jitter->former_ssrc = newest->ssrc;
    }
    jitter->newest_at = place(jitter, packet, ahead > 0 ? ahead : 0);
    store(jitter, jitter->newest_at, packet);
    mark_lost(jitter, jitter->newest_at, (int64_t)(ahead - 1 - packet->others) * newest->count);
    jitter->newest = *packet;
    jitter->newest.samples = NULL;
    jitter->started = true;
    jitter->idle = 0;
}

enum block_state { WHOLE, INCOMPLETE, HOLED };

/* What is missing from the next block is silent. */
static enum block_state peek(struct jitter *jitter, int16_t *restrict out)
{
    int start = (int)(jitter->next % JITTER_CAPACITY);
    int first = JITTER_CAPACITY - start < BLOCK ? JITTER_CAPACITY - start : BLOCK;
    int16_t missing = 0, lost = 0;

    memcpy(out, jitter->ring + start, (size_t)first * sizeof *out);
    memcpy(out + first, jitter->ring, (size_t)(BLOCK - first) * sizeof *out);
    for (int i = 0; i < BLOCK; i++) {
        missing |= out[i] == MISSING;
        lost |= out[i] == LOST;
        out[i] = (int16_t)(out[i] <= LOST ? 0 : out[i]);
    }
    return lost ? HOLED : missing ? INCOMPLETE : WHOLE;
}

/* Whether what is missing from the next block is lost: later audio has been here for `delay`.
 * Depth would not do, as a sender that was held up sends in a burst, which jitter then shuffles. */
static bool overtaken(const struct jitter *jitter)
{
    return jitter->ends[jitter->delay / BLOCK] >= jitter->next + BLOCK;
}

/* Shortens a silence to shed delay, or returns true to have it made a block longer. */
static bool adjust(struct jitter *jitter)
{
    int16_t block[BLOCK];

    while (jitter_depth(jitter) > jitter->delay + jitter->newest.count + SLACK) {
        if (!(peek(jitter, block) == WHOLE || overtaken(jitter)) || !jitter_is_silence(block))
            break;
        advance(jitter, BLOCK);
    }
    int depth = jitter_depth(jitter);
    bool more_expected = jitter->idle <= jitter->delay + jitter->newest.count;
    bool known = peek(jitter, block) == WHOLE || overtaken(jitter);
    return depth == 0 || (more_expected && (depth < jitter->delay + BLOCK || !known));
}

bool jitter_get(struct jitter *jitter, bool may_wait, int16_t out[DRIVER_BLOCK_SAMPLES])
{
    if (jitter->idle < INT32_MAX - BLOCK)
        jitter->idle += BLOCK;
    memmove(jitter->ends + 1, jitter->ends, sizeof jitter->ends - sizeof *jitter->ends);
    jitter->ends[0] = jitter->end;
    jitter->holed = false;
    if (jitter->quiet >= SETTLED && adjust(jitter)) {
        memset(out, 0, BLOCK * sizeof *out);
        return true;
    }

    enum block_state state = peek(jitter, out);
    bool whole = state == WHOLE;
    bool given_up = jitter->waited >= PATIENCE || overtaken(jitter);
    if (!whole && may_wait && !given_up && jitter->quiet < SETTLED) {
        jitter->waited += BLOCK;
        return false;
    }
    if (whole)
        jitter->waited = 0;
    jitter->holed = state == HOLED;
    advance(jitter, BLOCK);
    if (!jitter_is_silence(out))
        jitter->quiet = 0;
    else if (jitter->quiet < SETTLED)
        jitter->quiet += BLOCK;
    return true;
}
