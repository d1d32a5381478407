#include "channels/decode/listener.h"

#include <stdlib.h>
#include <string.h>

#include "channels/link/frame.h"
#include "gateway/base/memory.h"

enum {
    MS = MODEM_RATE_HZ / 1000,
    ECHO_DELAY_MAX = 1000 * MS,
    ECHO_LOSS_DB = 5,
    KEY_SAMPLES = 70 * MS,
    KEY_PERIOD_MAX = 170 * MS, /* from one key of a run to the next */
    /* By then every burst that began before this one, or soon after it, has been reported. */
    SETTLED_AFTER = 8000 * MS,
    FLUSH_BLOCKS = 5, /* of silence, so that a frame at the very end leaves the receiver */
};

struct channel {
    struct listener *listener;
    unsigned index;
    struct modem_rx *modem;
    struct tones_rx *tones;
    struct burst *run; /* of keys, which may go on */
};

struct listener {
    struct channel channels[RECORDING_CHANNELS_MAX];
    unsigned channel_count;
    uint64_t now;
    struct burst *pending;
    burst_fn *on_burst;
    void *arg;
};

static bool is_sound(const struct burst *burst)
{
    return burst->verdict == MODEM_FRAME_OK;
}

static bool resembles(const struct burst *original, const struct burst *copy)
{
    return frame_resembles(original->bytes, original->len, copy->bytes, copy->len);
}

/* Whether `copy` adds nothing to `original`. */
static bool is_copy(const struct burst *original, const struct burst *copy)
{
    bool overlaps =
        copy->start_sample < original->end_sample && original->start_sample < copy->end_sample;
    bool fainter = copy->level_dbm0 <= original->level_dbm0 - ECHO_LOSS_DB;
    bool may_echo = fainter && copy->start_sample >= original->start_sample &&
                    copy->start_sample <= original->start_sample + ECHO_DELAY_MAX;
    if (copy->kind != original->kind) /* the modem takes some tones for a leader */
        return copy->kind == BURST_FSK && !is_sound(copy) && overlaps;
    if (copy->len == original->len && memcmp(copy->bytes, original->bytes, copy->len) == 0 &&
        is_sound(copy) == is_sound(original))
        return may_echo || (overlaps && copy->level_dbm0 <= original->level_dbm0);
    if (is_sound(copy) && copy->kind == BURST_FSK)
        return false;
    if (overlaps)
        return fainter || (is_sound(original) && !is_sound(copy) && resembles(original, copy));
    return may_echo && copy->kind == BURST_FSK && resembles(original, copy);
}

/* Takes the burst. */
static void add(struct listener *listener, struct burst *burst)
{
    for (const struct burst *other = listener->pending; other; other = other->next) {
        if (is_copy(other, burst)) {
            free(burst);
            return;
        }
    }
    struct burst **place = &listener->pending;
    for (struct burst **link = place; *link;) {
        struct burst *other = *link;
        if (is_copy(burst, other)) {
            *link = other->next;
            free(other);
            continue;
        }
        link = &other->next;
        if (other->start_sample <= burst->start_sample)
            place = link;
    }
    burst->next = *place;
    *place = burst;
}

static void on_frame(void *arg, const struct modem_frame *frame)
{
    struct channel *channel = arg;
    struct burst *burst = MEMORY_NEW(struct burst);
    *burst = (struct burst){ .channel = channel->index,
                             .verdict = frame->verdict,
                             .standard = frame->standard,
                             .len = frame->len,
                             .start_sample = frame->start_sample,
                             .end_sample = frame->end_sample,
                             .level_dbm0 = frame->level_dbm0,
                             .snr_db = frame->snr_db,
                             .combined = frame->combined };
    memcpy(burst->bytes, frame->bytes, frame->len);
    add(channel->listener, burst);
}

static void end_run(struct channel *channel)
{
    if (channel->run)
        add(channel->listener, channel->run);
    channel->run = NULL;
}

static void on_key(void *arg, const struct tones_key *key)
{
    struct channel *channel = arg;
    struct burst *run = channel->run;
    if (run && (key->key == TONES_CAS || run->len == TONES_KEYS_MAX ||
                key->start_sample + KEY_SAMPLES > run->end_sample + KEY_PERIOD_MAX))
        end_run(channel);
    if (!channel->run) {
        channel->run = MEMORY_NEW(struct burst);
        *channel->run = (struct burst){ .kind = key->key == TONES_CAS ? BURST_CAS : BURST_DTMF,
                                        .channel = channel->index,
                                        .start_sample = key->start_sample,
                                        .level_dbm0 = key->level_dbm0 };
    }
    run = channel->run;
    run->end_sample = key->start_sample + KEY_SAMPLES;
    if (run->kind == BURST_CAS)
        end_run(channel);
    else
        run->bytes[run->len++] = (uint8_t)key->key;
}

static void give_until(struct listener *listener, uint64_t sample)
{
    while (listener->pending && listener->pending->end_sample + SETTLED_AFTER <= sample) {
        struct burst *burst = listener->pending;
        listener->on_burst(listener->arg, burst);
        listener->pending = burst->next;
        free(burst);
    }
}

static void feed(struct listener *listener, int16_t (*rows)[RECORDING_BLOCK], size_t count)
{
    listener->now += count;
    uint64_t known_until = listener->now;
    for (unsigned i = 0; i < listener->channel_count; i++) {
        struct channel *channel = &listener->channels[i];
        modem_rx_feed(channel->modem, rows[i], count);
        tones_rx_feed(channel->tones, rows[i], count);
        if (channel->run && listener->now > channel->run->end_sample + KEY_PERIOD_MAX)
            end_run(channel);
        if (channel->run && channel->run->start_sample < known_until)
            known_until = channel->run->start_sample;
    }
    give_until(listener, known_until);
}

void listener_run(struct recording *recording, burst_fn *on_burst, void *arg)
{
    struct listener listener = { .channel_count = recording_channels(recording),
                                 .on_burst = on_burst,
                                 .arg = arg };
    for (unsigned i = 0; i < listener.channel_count; i++) {
        struct channel *channel = &listener.channels[i];
        *channel = (struct channel){ .listener = &listener,
                                     .index = i,
                                     .modem = memory_checked(modem_rx_new(on_frame, channel)),
                                     .tones = memory_checked(tones_rx_new(on_key, channel)) };
    }
    int16_t rows[RECORDING_CHANNELS_MAX][RECORDING_BLOCK];
    for (size_t count; (count = recording_read(recording, rows)) > 0;)
        feed(&listener, rows, count);
    memset(rows, 0, sizeof rows);
    for (int block = 0; block < FLUSH_BLOCKS; block++)
        feed(&listener, rows, RECORDING_BLOCK);
    give_until(&listener, UINT64_MAX);
    for (unsigned i = 0; i < listener.channel_count; i++) {
        modem_rx_free(listener.channels[i].modem);
        tones_rx_free(listener.channels[i].tones);
    }
}
