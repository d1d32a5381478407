/* modem_rx.c - the receiver: finds a leader, has the burst read, and waits for its carrier to go.
 * docs/modem.md explains the design. */
#include "dsp/modem.h"

#include <stdlib.h>

#include "dsp/level.h"
#include "dsp/rx/carrier.h"
#include "dsp/rx/search.h"

#define BLOCKS_IN_MS(ms) ((ms)*MODEM_RATE_HZ / 1000 / BLOCK_SAMPLES)

enum {
    /* Fewer bytes than a frame's least are taken for a glitch if a leader follows at once. */
    FRAME_BYTES_MIN = 3,
    TAIL_BLOCKS_MAX = BLOCKS_IN_MS(60),
    REMAINDER_BLOCKS_MAX = BLOCKS_IN_MS(2200), /* the longest frame */
    QUIET_BLOCKS = 2,
    GAP_BLOCKS = BLOCKS_IN_MS(30), /* outlasts a lost packet */
};

static const float amplitude_min = 36; /* -56 dBm0 */
/* A leader this much louder than the burst in hand takes over from it. */
static const float takeover_ratio = 1.6f;

enum state {
    HUNTING,
    READING,
    TRAILING, /* the reading is over, but the carrier may not be */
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
    unsigned blocks; /* in this state */
    struct modem_frame frame;
    struct carrier carrier;
    bool is_tail; /* the leader ran on from the frame before */

    bool report_due; /* once the carrier has gone */
    bool damaged;    /* so more of the same frame may be coming */
    bool paused;     /* the carrier has been away, if only for a lost packet */
    unsigned quiet_blocks;
};

struct modem_rx *modem_rx_new(modem_frame_fn *on_frame, void *arg)
{
    struct modem_rx *rx = calloc(1, sizeof *rx);
    if (!rx)
        return NULL;
    rx->on_frame = on_frame;
    rx->arg = arg;
    rx->finder.mixers = mixer_table();
    return rx;
}

void modem_rx_free(struct modem_rx *rx)
{
    free(rx);
}

void modem_rx_mark_lost(struct modem_rx *rx, size_t count)
{
    rx->lost_until = rx->now + rx->waiting_count + count;
}

bool modem_rx_busy(const struct modem_rx *rx)
{
    return rx->state != HUNTING &&
           (!carrier_may_be_a_tone(&rx->carrier) || search_best(&rx->search)->sure_bits >= 8);
}

static void enter(struct modem_rx *rx, enum state state)
{
    rx->state = state;
    rx->blocks = 0;
    rx->quiet_blocks = 0;
    rx->paused = false;
}

/* The place in the input of a time this long before the end of the newest block. */
static uint64_t input_sample(const struct modem_rx *rx, unsigned samples_ago)
{
    samples_ago += BLOCK_DELAY_SAMPLES;
    return rx->now > samples_ago ? rx->now - samples_ago : 0;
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

static void end_reading(struct modem_rx *rx, enum search_outcome outcome)
{
    struct modem_frame *frame = &rx->frame;
    frame->verdict = judge(&rx->search, outcome);
    frame->len = rx->search.len;
    memcpy(frame->bytes, rx->search.bytes, frame->len);
    frame->level_dbm0 = level_dbm0(rx->carrier.amplitude);
    frame->snr_db = carrier_snr_db(&rx->carrier);
    frame->end_sample = input_sample(rx, search_samples_since_end(&rx->search));

    bool credible = carrier_is_credible(&rx->carrier, frame->len);
    enter(rx, TRAILING);
    rx->damaged = credible && frame->verdict != MODEM_FRAME_OK && frame->len > 0;
    rx->report_due = credible && outcome == SEARCH_LOST && (frame->len > 0 || !rx->is_tail);
    if (outcome == SEARCH_COMPLETE)
        rx->on_frame(rx->arg, frame);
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

static bool trails_a_frame(const struct modem_rx *rx)
{
    return rx->state == TRAILING && rx->frame.len >= FRAME_BYTES_MIN;
}

/* What a louder leader cuts short was an echo, and is not reported. */
static void begin_reading(struct modem_rx *rx, const struct leader *leader)
{
    bool runs_on = trails_a_frame(rx) && leader->amplitude < takeover_ratio * rx->carrier.amplitude;
    if (runs_on && rx->report_due)
        rx->on_frame(rx->arg, &rx->frame);
    rx->is_tail = runs_on && !rx->paused;
    rx->frame.standard = leader->standard;
    rx->frame.start_sample = input_sample(rx, leader->samples);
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
    if (rx->state != READING && !trails_a_frame(rx))
        return leader_find(finder, amplitude_min, LEADER_BLOCKS, leader);
    if (leader_find(finder, takeover_ratio * rx->carrier.amplitude, LEADER_BLOCKS, leader))
        return true;
    if (rx->state == READING || rx->blocks + 1 < LEADER_BLOCKS)
        return false;
    bool unbroken = rx->damaged && !rx->paused;
    return leader_find(finder, amplitude_min, unbroken ? 2 * LEADER_BLOCKS : LEADER_BLOCKS, leader);
}

static void trail(struct modem_rx *rx)
{
    const struct block *block = leader_block(&rx->finder, 0);
    bool heard = carrier_fills(&rx->carrier, search_best(&rx->search), block);
    rx->blocks++;
    rx->quiet_blocks = heard ? 0 : rx->quiet_blocks + (rx->now > rx->lost_until);
    if (rx->quiet_blocks >= QUIET_BLOCKS)
        rx->paused = true;
    if (rx->quiet_blocks < (rx->damaged ? GAP_BLOCKS : QUIET_BLOCKS) &&
        rx->blocks < (rx->damaged ? REMAINDER_BLOCKS_MAX : TAIL_BLOCKS_MAX))
        return;
    enter(rx, HUNTING);
    float power = (block->power + leader_block(&rx->finder, 1)->power) / 2;
    if (rx->report_due && carrier_noise_remains(&rx->carrier, power))
        rx->on_frame(rx->arg, &rx->frame);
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
    else if (rx->state == TRAILING)
        trail(rx);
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
