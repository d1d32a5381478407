/* modem_rx.c - the receiver: finds a leader, has the burst read, and waits for its carrier to go.
 * docs/modem.md explains the design. */
#include "dsp/modem.h"

#include <stdlib.h>

#include "dsp/level.h"
#include "dsp/rx/search.h"

#define BLOCKS_IN_MS(ms) ((ms)*MODEM_RATE_HZ / 1000 / BLOCK_SAMPLES)

enum {
    /* A leader longer than this may be just a tone. */
    LEADER_BITS_MAX = 360,
    /* A burst with no bytes is reported if this many marks followed its discovery. */
    EMPTY_BITS_MIN = 22,
    /* With less than these, a burst that broke off may have been speech. */
    CREDIBLE_BYTES = 3,
    CREDIBLE_LEADER_BITS = 50,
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
    modem_frame_fn *on_frame;
    void *arg;

    enum state state;
    unsigned blocks; /* in this state */
    struct modem_frame frame;
    float amplitude;   /* of the leader */
    float noise_power; /* the mean over noise_blocks of the leader */
    unsigned noise_blocks;
    unsigned leader_bits;
    bool is_tail; /* the leader ran on from the frame before */

    bool report_due; /* once the carrier has gone */
    bool damaged;    /* so more of the same frame may be coming */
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

static bool may_be_a_tone(const struct modem_rx *rx)
{
    return rx->leader_bits > LEADER_BITS_MAX;
}

bool modem_rx_busy(const struct modem_rx *rx)
{
    if (rx->state == READING)
        return !may_be_a_tone(rx) || search_best(&rx->search)->sure_bits >= 8;
    return rx->state == TRAILING && (!may_be_a_tone(rx) || rx->frame.len > 0);
}

static void enter(struct modem_rx *rx, enum state state)
{
    rx->state = state;
    rx->blocks = 0;
    rx->quiet_blocks = 0;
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
    float noise_variance = greater(rx->noise_power / (4 * BLOCK_NOISE_SHARE), 1.0f / 12);
    frame->verdict = judge(&rx->search, outcome);
    frame->len = rx->search.len;
    memcpy(frame->bytes, rx->search.bytes, frame->len);
    frame->level_dbm0 = level_dbm0(rx->amplitude);
    frame->snr_db = 10 * log10f(squared(rx->amplitude) / 2 / noise_variance);
    frame->end_sample = input_sample(rx, search_samples_since_end(&rx->search));

    enter(rx, TRAILING);
    rx->damaged = frame->verdict != MODEM_FRAME_OK && frame->len >= CREDIBLE_BYTES;
    rx->report_due = frame->verdict == MODEM_FRAME_CUT ||
                     (frame->verdict == MODEM_FRAME_EMPTY && !rx->is_tail && !may_be_a_tone(rx) &&
                      rx->leader_bits >= EMPTY_BITS_MIN);
    if (outcome == SEARCH_COMPLETE)
        rx->on_frame(rx->arg, frame);
}

/* The search lags the input, so only a block of this age is known to be all leader. */
static void measure_leader(struct modem_rx *rx)
{
    enum { SURE_AGE = 1, NOISE_BLOCKS_MAX = 16 };
    const struct path *best = search_best(&rx->search);
    if (!framing_in_leader(&best->framing) || best->fading > 0)
        return;
    rx->leader_bits = best->framing.idle_bits;
    rx->amplitude = best->amplitudes[FSK_MARK];
    float noise_power = leader_noise_power(leader_block(&rx->finder, SURE_AGE));
    if (noise_power < rx->noise_power / 16)
        rx->noise_blocks = 0; /* what came before was not noise but the onset */
    if (rx->noise_blocks < NOISE_BLOCKS_MAX)
        rx->noise_blocks++;
    rx->noise_power += (noise_power - rx->noise_power) / (float)rx->noise_blocks;
}

static void read_block(struct modem_rx *rx, unsigned age)
{
    enum search_outcome outcome =
        search_feed(&rx->search, leader_block(&rx->finder, age), rx->noise_power);
    if (outcome != SEARCH_GOING)
        end_reading(rx, outcome);
    else if (age == 0)
        measure_leader(rx);
}

static void begin_reading(struct modem_rx *rx, const struct leader *leader)
{
    bool runs_on = rx->state == TRAILING && leader->amplitude < takeover_ratio * rx->amplitude;
    if (runs_on && rx->report_due && rx->damaged)
        rx->on_frame(rx->arg, &rx->frame);
    rx->is_tail = runs_on && rx->frame.len >= CREDIBLE_BYTES;
    rx->frame.standard = leader->standard;
    rx->frame.start_sample = input_sample(rx, leader->samples);
    rx->amplitude = leader->amplitude;
    rx->noise_power = leader->noise_power;
    rx->noise_blocks = 2;
    rx->leader_bits = 0;
    enter(rx, READING);
    search_begin(&rx->search, &rx->finder.mixers[leader->standard], leader);
    for (unsigned age = LEADER_REPLAY_BLOCKS; age-- > 0 && rx->state == READING;)
        read_block(rx, age);
}

/* Bytes of FF are nearly a leader, so one that may lie within a frame has to prove more. */
static bool find_leader(const struct modem_rx *rx, struct leader *leader)
{
    if (rx->state == HUNTING)
        return leader_find(&rx->finder, amplitude_min, LEADER_BLOCKS, leader);
    if (leader_find(&rx->finder, takeover_ratio * rx->amplitude, LEADER_BLOCKS, leader))
        return true;
    bool within_frame = rx->damaged && rx->quiet_blocks == 0;
    return rx->state == TRAILING &&
           rx->blocks + 1 >= (rx->frame.len >= CREDIBLE_BYTES ? LEADER_BLOCKS : 0) &&
           leader_find(&rx->finder, amplitude_min, within_frame ? 2 * LEADER_BLOCKS : LEADER_BLOCKS,
                       leader);
}

static void trail(struct modem_rx *rx)
{
    const float *amplitudes = search_best(&rx->search)->amplitudes;
    float weaker = greater(lesser(amplitudes[0], amplitudes[1]), rx->amplitude / 3);
    bool quiet = leader_block(&rx->finder, 0)->power < rx->noise_power + 0.4f * squared(weaker);
    rx->quiet_blocks = quiet ? rx->quiet_blocks + 1 : 0;
    bool gone = rx->quiet_blocks >= (rx->damaged ? GAP_BLOCKS : QUIET_BLOCKS);
    if (!gone && ++rx->blocks < (rx->damaged ? REMAINDER_BLOCKS_MAX : TAIL_BLOCKS_MAX))
        return;
    enter(rx, HUNTING);
    if (rx->report_due && (gone || rx->damaged || rx->leader_bits >= CREDIBLE_LEADER_BITS))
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
