/* modem_rx.c - the receiver: finds a leader, has the burst read, and waits for its carrier to go.
 * A burst that comes out damaged is then read again and joined with its earlier copies.
 * docs/design/modem.md explains the design. */
#include "dsp/modem.h"

#include <stdlib.h>

#include "dsp/combine/combiner.h"
#include "dsp/combine/concealment.h"
#include "dsp/level.h"
#include "dsp/rx/search.h"
#include "dsp/rx/trail.h"

#define BLOCKS_IN_MS(ms) ((ms)*MODEM_RATE_HZ / 1000 / BLOCK_SAMPLES)

enum {
    /* Fewer bytes than a frame's least are taken for a glitch if a leader follows at once. */
    FRAME_BYTES_MIN = 3,
    TAIL_BLOCKS_MAX = BLOCKS_IN_MS(60),
    REMAINDER_BLOCKS_MAX = BLOCKS_IN_MS(2500), /* the longest frame and its seizure */
    /* The silence that ends a damaged burst: one that had its full length, a bare leader, and one
     * of which more may come after a run of lost packets. */
    ENDED_GAP_BLOCKS = BLOCKS_IN_MS(30),
    LEADER_GAP_BLOCKS = BLOCKS_IN_MS(80),
    HOLE_BLOCKS = BLOCKS_IN_MS(200),
    KEYED_BLOCKS_MIN = 4, /* for a burst without a leader */
};

static const float amplitude_min = 36;             /* -56 dBm0 */
static const float leaderless_amplitude_min = 180; /* -42 dBm0 */
/* A leader this much louder than the burst in hand takes over from it. */
static const float takeover_ratio = 1.6f;

enum state {
    HUNTING,
    READING,
    TRAILING,   /* a good frame, or something that was no frame, has been read */
    DAMAGED,    /* the reading failed, and more of the burst may be coming */
    LEADERLESS, /* a seizure, or a frame whose leader was lost */
};

struct modem_rx {
    struct search search;
    struct leader_finder finder;
    struct block_filter filter;
    int16_t waiting[BLOCK_SAMPLES];
    size_t waiting_count;
    uint64_t now; /* the end of the newest block */
    uint64_t lost_until;
    modem_frame_fn *on_frame;
    void *arg;

    enum state state;
    struct trail trail; /* in this state */
    struct modem_frame frame;
    struct carrier carrier;
    bool is_tail; /* the leader ran on from the frame before */

    bool plain;
    struct combiner combiner;
    struct history history;
};

struct modem_rx *modem_rx_new(modem_frame_fn *on_frame, void *arg)
{
    struct modem_rx *rx = malloc(sizeof *rx);
    if (!rx)
        return NULL;
    memset(rx, 0, offsetof(struct modem_rx, history));
    history_clear(&rx->history);
    rx->on_frame = on_frame;
    rx->arg = arg;
    rx->finder.mixers = mixer_table();
    return rx;
}

void modem_rx_free(struct modem_rx *rx)
{
    if (rx)
        combiner_clear(&rx->combiner);
    free(rx);
}

void modem_rx_make_plain(struct modem_rx *rx)
{
    rx->plain = true;
}

void modem_rx_mark_lost(struct modem_rx *rx, size_t count)
{
    rx->lost_until = rx->now + rx->waiting_count + count;
}

/* Speech can look like FSK for a block or two, but not for most of its length. */
static bool is_keyed(const struct trail *trail)
{
    return trail->keyed_blocks >= KEYED_BLOCKS_MIN && 2 * trail->keyed_blocks > trail->heard_blocks;
}

bool modem_rx_busy(const struct modem_rx *rx)
{
    if (rx->state == LEADERLESS)
        return is_keyed(&rx->trail);
    return rx->state != HUNTING &&
           (!carrier_may_be_a_tone(&rx->carrier) || search_best(&rx->search)->sure_bits >= 8);
}

static void enter(struct modem_rx *rx, enum state state)
{
    rx->state = state;
    rx->trail = (struct trail){ 0 };
}

/* The place in the input of a time this long before the end of the newest block. */
static uint64_t input_sample(const struct modem_rx *rx, unsigned samples_ago)
{
    samples_ago += BLOCK_DELAY_SAMPLES;
    return rx->now > samples_ago ? rx->now - samples_ago : 0;
}

static void report(struct modem_rx *rx)
{
    if (rx->frame.verdict == MODEM_FRAME_OK)
        combiner_forget(&rx->combiner, rx->frame.len);
    rx->frame.level_dbm0 = level_dbm0(rx->carrier.amplitude);
    rx->frame.snr_db = carrier_snr_db(&rx->carrier);
    rx->on_frame(rx->arg, &rx->frame);
}

static enum modem_verdict judge(const struct search *search, enum search_outcome outcome)
{
    if (outcome == SEARCH_LOST)
        return search->len > 0 ? MODEM_FRAME_CUT : MODEM_FRAME_EMPTY;
    unsigned sum = 0;
    for (size_t i = 0; i < search->len; i++)
        sum += search->bytes[i];
    if (sum % 256 != 0)
        return MODEM_FRAME_BAD_CHECKSUM;
    return search_in_doubt(search) ? MODEM_FRAME_DOUBTFUL : MODEM_FRAME_OK;
}

static size_t samples_of_bytes(size_t count)
{
    return count * FSK_CHARACTER_BITS * MODEM_RATE_HZ / FSK_BAUD;
}

/* The search can read straight through concealment, which is made of real bits. Only the breaks in
 * the phase give that away, and they are what sets off the costlier test. */
static bool may_be_concealed(const struct modem_rx *rx)
{
    return !rx->plain && search_met_breaks(&rx->search) &&
           concealment_suspected(&rx->history, samples_of_bytes(rx->search.len));
}

static void end_reading(struct modem_rx *rx, enum search_outcome outcome)
{
    struct modem_frame *frame = &rx->frame;
    frame->verdict = judge(&rx->search, outcome);
    if (frame->verdict == MODEM_FRAME_OK && may_be_concealed(rx))
        frame->verdict = MODEM_FRAME_DOUBTFUL;
    frame->len = rx->search.len;
    memcpy(frame->bytes, rx->search.bytes, frame->len);
    frame->end_sample = input_sample(rx, search_samples_since_end(&rx->search));
    rx->carrier.space_amplitude = search_best(&rx->search)->amplitudes[FSK_SPACE];
    rx->carrier.offset = search_best(&rx->search)->track.state[TRACK_OFFSET];

    bool credible = outcome == SEARCH_COMPLETE || (carrier_is_credible(&rx->carrier, frame->len) &&
                                                   (frame->len > 0 || !rx->is_tail));
    enter(rx, credible && frame->verdict != MODEM_FRAME_OK ? DAMAGED : TRAILING);
    if (frame->verdict == MODEM_FRAME_OK)
        report(rx);
}

static void read_block(struct modem_rx *rx, unsigned age)
{
    enum search_outcome outcome =
        search_feed(&rx->search, leader_block(&rx->finder, age), rx->carrier.noise_power);
    if (outcome != SEARCH_GOING)
        end_reading(rx, outcome);
    else if (age == 0) /* the search has not read all of the newest block */
        carrier_measure(&rx->carrier, search_best(&rx->search), leader_block(&rx->finder, 1));
}

/* Reads the burst again from the history. False if that finds no characters from a modem. */
static bool combine(struct modem_rx *rx)
{
    enum { KEPT_QUIET_BLOCKS = 3 };
    int16_t samples[HISTORY_SAMPLES];
    struct copy copy;
    unsigned quiet = rx->trail.quiet_run;
    size_t count = history_play(&rx->history,
                                quiet > KEPT_QUIET_BLOCKS ? quiet - KEPT_QUIET_BLOCKS : 0, samples);
    bool leaderless = rx->state == LEADERLESS;
    if (!copy_read(&copy, samples, count, &rx->carrier, leaderless ? NULL : &rx->frame.standard) ||
        (leaderless && !copy.is_clean_fsk))
        return false;
    if (leaderless) {
        rx->frame.standard = copy.standard;
        rx->carrier.noise_power = copy.noise_power;
    }
    combiner_add(&rx->combiner, &copy, &rx->frame);
    return true;
}

static bool is_unfinished(const struct modem_rx *rx)
{
    return rx->state == DAMAGED || rx->state == LEADERLESS;
}

static bool was_cut(const struct modem_frame *frame)
{
    return frame->verdict == MODEM_FRAME_CUT || frame->verdict == MODEM_FRAME_EMPTY;
}

/* Gives an unfinished burst its one report, unless it may have been speech. */
static void finish_burst(struct modem_rx *rx, bool noise_remains)
{
    struct modem_frame *frame = &rx->frame;
    const struct trail *trail = &rx->trail;
    uint64_t reading_end = frame->end_sample;
    if (trail->since_carrier < trail->blocks)
        frame->end_sample = input_sample(rx, trail->since_carrier * BLOCK_SAMPLES);
    bool has_more = rx->state == LEADERLESS
                        ? is_keyed(trail)
                        : frame->len > 0 || trail->heard_blocks >= TRAIL_SURE_BLOCKS;
    bool has_characters = !rx->plain && has_more && combine(rx);
    if (frame->len == 0)
        frame->end_sample = reading_end; /* what followed was another burst's seizure */
    if (rx->state == LEADERLESS
            ? has_characters
            : noise_remains || frame->len >= CARRIER_NOISY_BYTES_MIN || !was_cut(frame))
        report(rx);
}

/* Whether the burst in hand is more than a leader, or the remains of one. */
static bool has_body(const struct modem_rx *rx)
{
    return (rx->state == TRAILING || rx->state == DAMAGED) &&
           (rx->frame.len >= FRAME_BYTES_MIN ||
            (rx->state == DAMAGED && rx->trail.heard_blocks > 2 * LEADER_BLOCKS));
}

/* Starts the history afresh, with the blocks before the newest. */
static void begin_history(struct modem_rx *rx)
{
    history_clear(&rx->history);
    for (unsigned age = LEADER_BLOCKS - 1; age > 0; age--)
        history_add(&rx->history, leader_block(&rx->finder, age));
}

/* What a louder leader cuts short was an echo, and is not reported. A leader that goes on after a
 * hole, or follows a seizure, belongs to the same burst. */
static void begin_reading(struct modem_rx *rx, const struct leader *leader)
{
    bool takes_over = leader->amplitude >= takeover_ratio * rx->carrier.amplitude;
    bool follows_pause = rx->trail.paused && rx->trail.heard_run <= LEADER_BLOCKS + 2;
    bool is_next = rx->state == LEADERLESS ? follows_pause : has_body(rx);
    if (is_unfinished(rx) && !takes_over && is_next)
        finish_burst(rx, true);
    if (!is_unfinished(rx) || takes_over || is_next)
        begin_history(rx);
    rx->is_tail = has_body(rx) && !takes_over && !rx->trail.paused;
    rx->frame.standard = leader->standard;
    rx->frame.start_sample = input_sample(rx, leader->samples);
    rx->frame.combined = 0;
    carrier_begin(&rx->carrier, leader);
    enter(rx, READING);
    search_begin(&rx->search, &rx->finder.mixers[leader->standard], leader);
    for (unsigned age = LEADER_REPLAY_BLOCKS; age-- > 0 && rx->state == READING;)
        read_block(rx, age);
}

/* Bytes of FF are nearly a leader, so one that may lie within a frame has to prove more. */
static bool find_leader(const struct modem_rx *rx, struct leader *leader)
{
    const struct leader_finder *finder = &rx->finder;
    if (rx->state != READING && !has_body(rx))
        return leader_find(finder, amplitude_min, LEADER_BLOCKS, leader);
    if (leader_find(finder, takeover_ratio * rx->carrier.amplitude, LEADER_BLOCKS, leader))
        return true;
    if (rx->state == READING || rx->trail.blocks + 1 < LEADER_BLOCKS)
        return false;
    bool unbroken = rx->state == DAMAGED && !rx->trail.paused;
    return leader_find(finder, amplitude_min, unbroken ? 2 * LEADER_BLOCKS : LEADER_BLOCKS,
                       leader) &&
           (rx->state != DAMAGED || carrier_is_pure_leader(&rx->carrier, leader));
}

static void look_for_keying(struct modem_rx *rx)
{
    const struct block *block = leader_block(&rx->finder, 0);
    if (block->power < squared(leaderless_amplitude_min) || rx->plain || !carrier_is_keyed(block))
        return;
    float amplitude = sqrtf(block->power);
    rx->carrier = (struct carrier){ .amplitude = amplitude, .space_amplitude = amplitude };
    rx->frame = (struct modem_frame){ .verdict = MODEM_FRAME_EMPTY,
                                      .start_sample = input_sample(rx, BLOCK_SAMPLES) };
    enter(rx, LEADERLESS);
    trail_take(&rx->trail, true, false);
    rx->trail.keyed_blocks = 1;
    begin_history(rx);
}

/* Whether the carrier went just when the frame's length byte said that it would. */
static bool had_its_length(const struct modem_rx *rx)
{
    const struct modem_frame *frame = &rx->frame;
    if (frame->len < 2)
        return false;
    size_t unread = frame->bytes[1] + FRAME_BYTES_MIN - frame->len;
    uint64_t due = frame->end_sample + samples_of_bytes(unread);
    uint64_t went = input_sample(rx, rx->trail.since_carrier * BLOCK_SAMPLES);
    return went + BLOCK_SAMPLES >= due && went < due + TAIL_BLOCKS_MAX * BLOCK_SAMPLES;
}

static bool has_ended(const struct modem_rx *rx)
{
    const struct trail *trail = &rx->trail;
    if (rx->state == TRAILING)
        return trail->quiet_run >= TRAIL_QUIET_BLOCKS || trail->blocks >= TAIL_BLOCKS_MAX;
    if (trail->blocks >= REMAINDER_BLOCKS_MAX)
        return true;
    if (rx->state == LEADERLESS) /* twice as many misses as hits: it was speech or a tone */
        return 3 * trail->keyed_blocks < trail->heard_blocks ||
               trail_quiet_for(trail, trail->keyed_blocks > 1 ? HOLE_BLOCKS : 1);
    if (rx->frame.len == 0 && trail->heard_blocks < TRAIL_SURE_BLOCKS)
        return trail_quiet_for(trail, LEADER_GAP_BLOCKS);
    return trail_quiet_for(trail, had_its_length(rx) ? ENDED_GAP_BLOCKS : HOLE_BLOCKS);
}

static void follow_carrier(struct modem_rx *rx)
{
    const struct block *block = leader_block(&rx->finder, 0);
    bool heard = carrier_fills(&rx->carrier, block);
    trail_take(&rx->trail, heard, rx->now <= rx->lost_until);
    if (rx->state == LEADERLESS && heard)
        rx->trail.keyed_blocks += carrier_is_keyed(block);
    if (!has_ended(rx))
        return;
    float power = (block->power + leader_block(&rx->finder, 1)->power) / 2;
    if (is_unfinished(rx))
        finish_burst(rx, carrier_noise_remains(&rx->carrier, power));
    enter(rx, HUNTING);
}

static void take_block(struct modem_rx *rx, const int16_t *samples)
{
    struct leader leader;
    block_filter_run(&rx->filter, samples, leader_next_block(&rx->finder));
    leader_examine(&rx->finder);
    rx->now += BLOCK_SAMPLES;
    if (find_leader(rx, &leader))
        begin_reading(rx, &leader);
    else if (rx->state == READING)
        read_block(rx, 0);
    else if (rx->state == HUNTING)
        look_for_keying(rx);
    else
        follow_carrier(rx);
    if (rx->state == READING || is_unfinished(rx))
        history_add(&rx->history, leader_block(&rx->finder, 0));
}

void modem_rx_feed(struct modem_rx *rx, const int16_t *samples, size_t count)
{
    while (count > 0) {
        size_t taken = BLOCK_SAMPLES - rx->waiting_count;
        if (taken > count)
            taken = count;
        if (taken == BLOCK_SAMPLES) {
            take_block(rx, samples);
        } else {
            memcpy(&rx->waiting[rx->waiting_count], samples, taken * sizeof *samples);
            rx->waiting_count = (rx->waiting_count + taken) % BLOCK_SAMPLES;
            if (rx->waiting_count == 0)
                take_block(rx, rx->waiting);
        }
        samples += taken;
        count -= taken;
    }
}
