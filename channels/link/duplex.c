#include "channels/link/duplex.h"

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum {
    SLICE_SAMPLES = LINK_MS(10), /* how finely timers and turns are kept */
    /* A carrier that outlasts the longest frame is a stray tone, and holds up nothing more. */
    CARRIER_MAX_SAMPLES = LINK_MS(3000),
    REPLY_SAMPLES = LINK_MS(700), /* allowed for the far end to begin its reply */
    REPLY_BYTES = 16,
    ECHO_LOSS_DB = 10,   /* this far below the far end's level, a burst is not the far end's */
    ECHO_SPARE_BYTES = 2 /* noise may add so many to a damaged echo */
};

static uint64_t samples_of(struct config_duration duration)
{
    return LINK_MS(duration.ms);
}

static uint64_t turn_samples(const struct duplex *duplex, size_t frame_len)
{
    return samples_of(duplex->setup.gap) + modem_burst_samples(&duplex->setup.burst, frame_len);
}

static void report(const struct duplex *duplex, struct link_frame frame)
{
    const struct link_setup *link = duplex->setup.link;
    if (!link->host->frame)
        return;
    if (!frame.type)
        frame.type = duplex->setup.ops->frame_name(frame.bytes, frame.len);
    link->host->frame(link->arg, &frame);
}

static struct link_frame keys_frame(const char *keys)
{
    if (keys[0] == TONES_CAS)
        return (struct link_frame){ .type = "CAS", .bytes = (const uint8_t *)keys };
    return (
        struct link_frame){ .type = "DTMF", .bytes = (const uint8_t *)keys, .len = strlen(keys) };
}

void duplex_report_keys(const struct duplex *duplex, const char *keys, bool ok,
                        const struct tones_key *first)
{
    struct link_frame frame = keys_frame(keys);
    frame.ok = ok;
    frame.at_samples = (uint32_t)first->start_sample;
    frame.level_dbm0 = first->level_dbm0;
    report(duplex, frame);
}

/* Frames have no direction bit, and a reply can begin sooner than an echo does, so timing alone
 * cannot tell. A whole echo later than the echo delay is for the protocol to rule out by type. */
static bool is_echo(const struct duplex *duplex, const struct modem_frame *heard)
{
    uint64_t delay = samples_of(duplex->setup.echo_delay);
    if (!duplex->has_sent || heard->start_sample > duplex->sent_end + delay)
        return false;
    struct modem_burst seizure = { .seizure_bits = duplex->setup.burst.seizure_bits };
    uint64_t sent_leader = duplex->sent_start + modem_burst_samples(&seizure, 0);
    if (heard->verdict == MODEM_FRAME_OK)
        return frame_equal(&duplex->sent, heard->bytes, heard->len) &&
               heard->start_sample <= sent_leader + delay + SLICE_SAMPLES;
    if (heard->len > duplex->sent.len + ECHO_SPARE_BYTES)
        return false;
    return heard->start_sample + SLICE_SAMPLES < duplex->sent_end ||
           frame_resembles(duplex->sent.bytes, duplex->sent.len, heard->bytes, heard->len) ||
           heard->level_dbm0 < duplex->peer_level_dbm0 - ECHO_LOSS_DB;
}

static void on_modem_frame(void *arg, const struct modem_frame *heard)
{
    struct duplex *duplex = arg;
    if (duplex->end != LINK_RUNNING || is_echo(duplex, heard))
        return;
    bool ok = heard->verdict == MODEM_FRAME_OK || (!heard->len && duplex->setup.empty_is_frame);
    if (ok && !(duplex->has_sent && frame_equal(&duplex->sent, heard->bytes, heard->len))) {
        duplex->peer_heard = true;
        duplex->peer_level_dbm0 = heard->level_dbm0;
    }
    duplex->quiet_since = duplex->now;
    if (ok || heard->len)
        report(duplex, (struct link_frame){ .ok = ok,
                                            .bytes = heard->bytes,
                                            .len = heard->len,
                                            .at_samples = (uint32_t)heard->start_sample,
                                            .level_dbm0 = heard->level_dbm0,
                                            .snr_db = heard->snr_db,
                                            .combined = heard->combined });
    duplex->setup.ops->heard(duplex->setup.arg, heard);
}

static void on_key(void *arg, const struct tones_key *key)
{
    struct duplex *duplex = arg;
    duplex->quiet_since = duplex->now;
    if (duplex->end == LINK_RUNNING)
        duplex->setup.ops->heard_key(duplex->setup.arg, key);
}

void duplex_init(struct duplex *duplex, const struct duplex_setup *setup)
{
    *duplex = (struct duplex){ .setup = *setup, .peer_level_dbm0 = setup->burst.level_dbm0 };
    duplex->tx = memory_checked(modem_tx_new());
    duplex->rx = memory_checked(modem_rx_new(on_modem_frame, duplex));
    if (setup->link->plain_receiver)
        modem_rx_make_plain(duplex->rx);
    if (setup->ops->heard_key) {
        duplex->tones_tx = memory_checked(tones_tx_new());
        duplex->tones_rx = memory_checked(tones_rx_new(on_key, duplex));
    }
}

void duplex_free(struct duplex *duplex)
{
    modem_tx_free(duplex->tx);
    modem_rx_free(duplex->rx);
    tones_tx_free(duplex->tones_tx);
    tones_rx_free(duplex->tones_rx);
}

static bool hears_carrier(const struct duplex *duplex)
{
    return !duplex->deaf_to_frames && modem_rx_busy(duplex->rx);
}

static bool is_sending(const struct duplex *duplex)
{
    return duplex->now < duplex->sent_end;
}

static bool may_start(const struct duplex *duplex)
{
    if (!duplex->has_queued || is_sending(duplex) || duplex->now < duplex->not_before)
        return false;
    return duplex->now >= duplex->quiet_since + samples_of(duplex->setup.gap) ||
           duplex->now >= duplex->not_before + CARRIER_MAX_SAMPLES;
}

static void start_queued(struct duplex *duplex)
{
    const struct duplex_setup *setup = &duplex->setup;
    duplex->sent = duplex->queued;
    duplex->sent_keys = duplex->queued_keys[0] != '\0';
    duplex->has_queued = false;
    duplex->has_sent = true;
    duplex->sent_start = duplex->sent_end = duplex->now;

    struct link_frame frame = { .bytes = duplex->sent.bytes, .len = duplex->sent.len };
    if (duplex->sent_keys) {
        frame = keys_frame(duplex->queued_keys);
        duplex->sent_end += tones_tx_start(duplex->tones_tx, &setup->tones, duplex->queued_keys);
    } else {
        modem_tx_start(duplex->tx, &setup->burst, frame.bytes, frame.len);
        duplex->sent_end += modem_burst_samples(&setup->burst, frame.len);
    }
    frame.sent = frame.ok = true;
    frame.at_samples = (uint32_t)duplex->now;
    report(duplex, frame);
}

static bool wait_is_over(const struct duplex *duplex)
{
    return !duplex_has_turn(duplex) && duplex->now >= duplex->wait_from + duplex->wait_samples;
}

static void run_timers(struct duplex *duplex)
{
    const struct duplex_setup *setup = &duplex->setup;
    uint64_t overdue = duplex->wait_from + duplex->wait_samples + CARRIER_MAX_SAMPLES;
    if (duplex->now + turn_samples(duplex, 0) + LINK_MS(50) >= samples_of(setup->call_limit)) {
        setup->ops->time_up(setup->arg);
    } else if (duplex->waiting && wait_is_over(duplex) &&
               (!hears_carrier(duplex) || duplex->now >= overdue)) {
        duplex->waiting = false;
        setup->ops->timed_out(setup->arg);
    }
}

static void step_slice(struct duplex *duplex, const int16_t *in, int16_t *out, size_t count)
{
    if (may_start(duplex))
        start_queued(duplex);
    bool had_turn = duplex_has_turn(duplex), was_sending = is_sending(duplex);
    /* First, because the caller may give one block as both in and out. */
    if (!duplex->deaf_to_frames)
        modem_rx_feed(duplex->rx, in, count);
    if (duplex->tones_rx)
        tones_rx_feed(duplex->tones_rx, in, count);
    size_t filled = 0;
    if (was_sending)
        filled = duplex->sent_keys ? tones_tx_fill(duplex->tones_tx, out, count)
                                   : modem_tx_fill(duplex->tx, out, count);
    memset(out + filled, 0, (count - filled) * sizeof *out);

    duplex->now += count;
    if (was_sending || hears_carrier(duplex) ||
        (duplex->tones_rx && tones_rx_busy(duplex->tones_rx)))
        duplex->quiet_since = duplex->now;
    if (had_turn)
        duplex->wait_from = duplex->now;
    if (duplex->end == LINK_RUNNING)
        run_timers(duplex);
}

enum link_end duplex_step(struct duplex *duplex, const int16_t *in, int16_t *out, size_t count,
                          bool lost)
{
    if (lost)
        modem_rx_mark_lost(duplex->rx, count);
    for (size_t done = 0; done < count; done += SLICE_SAMPLES) {
        size_t left = count - done;
        step_slice(duplex, in + done, out + done, left < SLICE_SAMPLES ? left : SLICE_SAMPLES);
    }
    return wait_is_over(duplex) ? duplex->end : LINK_RUNNING;
}

void duplex_send(struct duplex *duplex, const struct frame *frame)
{
    duplex->queued = *frame;
    duplex->queued_keys[0] = '\0';
    duplex->has_queued = true;
    duplex->not_before = duplex->now;
}

void duplex_send_keys(struct duplex *duplex, const char *keys)
{
    duplex_send(duplex, &(struct frame){ .len = 0 });
    TEXT_COPY(duplex->queued_keys, keys);
}

void duplex_delay(struct duplex *duplex, struct config_duration delay)
{
    duplex->not_before = duplex->now + samples_of(delay);
}

void duplex_wait(struct duplex *duplex, struct config_duration wait)
{
    duplex->waiting = true;
    duplex->wait_from = duplex->now;
    duplex->wait_samples = samples_of(wait);
}

void duplex_cancel(struct duplex *duplex)
{
    duplex->waiting = false;
    duplex->has_queued = false;
}

void duplex_finish(struct duplex *duplex, enum link_end end, struct config_duration linger)
{
    duplex_wait(duplex, linger);
    duplex->end = end;
}

void duplex_ignore_frames(struct duplex *duplex)
{
    duplex->deaf_to_frames = true;
}

uint64_t duplex_now(const struct duplex *duplex)
{
    return duplex->now;
}

int64_t duplex_lateness_ms(const struct duplex *duplex, const struct modem_frame *frame)
{
    return ((int64_t)frame->start_sample - (int64_t)duplex->sent_end) / LINK_MS(1);
}

bool duplex_has_queued(const struct duplex *duplex)
{
    return duplex->has_queued;
}

bool duplex_has_turn(const struct duplex *duplex)
{
    return duplex->has_queued || is_sending(duplex);
}

bool duplex_peer_heard(const struct duplex *duplex)
{
    return duplex->peer_heard;
}

bool duplex_has_room(const struct duplex *duplex, size_t frame_len)
{
    uint64_t needed = turn_samples(duplex, frame_len) + REPLY_SAMPLES +
                      turn_samples(duplex, REPLY_BYTES) + turn_samples(duplex, FRAME_OVERHEAD);
    return duplex->now + needed <= samples_of(duplex->setup.call_limit);
}
