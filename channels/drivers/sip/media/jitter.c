#include "channels/drivers/sip/media/jitter.h"

#include <string.h>

enum {
    BLOCK = DRIVER_BLOCK_SAMPLES,
    MISSING = INT16_MIN,
    SILENCE_RMS = 90,    /* -45 dBm0 */
    SETTLED = 6 * BLOCK, /* longer than the gaps between DTMF keys or fax carriers */
    SLACK = 3 * BLOCK,   /* surplus that ordinary jitter may cause */
    PATIENCE = 25 * BLOCK,
    MISORDER_MAX = 100,   /* packets; further back, the sequence has restarted (RFC 3550 A.1) */
    LOST_AT_JUMP_MAX = 5, /* packets; further on, the sequence has jumped with the timestamp */
};

static int16_t *slot(struct jitter *jitter, int64_t position)
{
    return &jitter->ring[position % JITTER_CAPACITY];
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

void jitter_put(struct jitter *jitter, const struct jitter_packet *packet)
{
    const struct jitter_packet *newest = &jitter->newest;
    bool same_source = jitter->started && packet->ssrc == newest->ssrc;
    int ahead = same_source ? (int16_t)(packet->sequence - newest->sequence) : 0;

    if (same_source && ahead <= 0 && ahead > -MISORDER_MAX) {
        int64_t at = jitter->newest_at + (int32_t)(packet->timestamp - newest->timestamp);
        if (at + packet->count <= jitter->newest_at)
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
    jitter->newest = *packet;
    jitter->newest.samples = NULL;
    jitter->started = true;
    jitter->idle = 0;
}

/* False when part of the next block is missing; that part is silent. */
static bool peek(struct jitter *jitter, int16_t *out)
{
    bool whole = true;

    for (int i = 0; i < BLOCK; i++) {
        int16_t sample = *slot(jitter, jitter->next + i);
        whole = whole && sample != MISSING;
        out[i] = (int16_t)(sample == MISSING ? 0 : sample);
    }
    return whole;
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
        if (!(peek(jitter, block) || overtaken(jitter)) || !jitter_is_silence(block))
            break;
        advance(jitter, BLOCK);
    }
    int depth = jitter_depth(jitter);
    bool more_expected = jitter->idle <= jitter->delay + jitter->newest.count;
    bool known = peek(jitter, block) || overtaken(jitter);
    return depth == 0 || (more_expected && (depth < jitter->delay + BLOCK || !known));
}

bool jitter_get(struct jitter *jitter, bool may_wait, int16_t out[DRIVER_BLOCK_SAMPLES])
{
    if (jitter->idle < INT32_MAX - BLOCK)
        jitter->idle += BLOCK;
    memmove(jitter->ends + 1, jitter->ends, sizeof jitter->ends - sizeof *jitter->ends);
    jitter->ends[0] = jitter->end;
    if (jitter->quiet >= SETTLED && adjust(jitter)) {
        memset(out, 0, BLOCK * sizeof *out);
        return true;
    }

    bool whole = peek(jitter, out);
    bool given_up = jitter->waited >= PATIENCE || overtaken(jitter);
    if (!whole && may_wait && !given_up && jitter->quiet < SETTLED) {
        jitter->waited += BLOCK;
        return false;
    }
    if (whole)
        jitter->waited = 0;
    advance(jitter, BLOCK);
    if (!jitter_is_silence(out))
        jitter->quiet = 0;
    else if (jitter->quiet < SETTLED)
        jitter->quiet += BLOCK;
    return true;
}
