/* modem_tx.c - the transmitter: continuous phase, with bit edges between samples where they
 * fall. Time runs in ticks, 3 to a sample and 20 to a bit, so that phase is a whole number. */
#include "dsp/modem.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/fsk.h"
#include "dsp/level.h"

enum {
    TICK_HZ = 24000,
    SAMPLE_TICKS = TICK_HZ / MODEM_RATE_HZ,
    BIT_TICKS = TICK_HZ / FSK_BAUD,
    TONE_STEP_HZ = 100, /* every tone is a multiple of this */
    CYCLE_STEPS = TICK_HZ / TONE_STEP_HZ,
};

struct modem_tx {
    struct modem_burst burst;
    uint8_t bytes[MODEM_FRAME_MAX];
    size_t len;
    size_t samples_left;
    size_t bit_index;
    unsigned bit_ticks_left;
    unsigned steps_per_tick;
    unsigned phase;
    int16_t cycle[CYCLE_STEPS];
};

struct modem_tx *modem_tx_new(void)
{
    return calloc(1, sizeof(struct modem_tx));
}

void modem_tx_free(struct modem_tx *tx)
{
    free(tx);
}

size_t modem_burst_samples(const struct modem_burst *burst, size_t len)
{
    size_t bits = len * FSK_CHARACTER_BITS + burst->seizure_bits + burst->leader_bits;
    return ((bits + burst->tail_bits) * BIT_TICKS + SAMPLE_TICKS - 1) / SAMPLE_TICKS;
}

static unsigned bit_at(const struct modem_tx *tx, size_t index)
{
    if (index < tx->burst.seizure_bits)
        return index % 2;
    index -= tx->burst.seizure_bits;
    if (index < tx->burst.leader_bits)
        return FSK_MARK;
    index -= tx->burst.leader_bits;
    if (index >= tx->len * FSK_CHARACTER_BITS)
        return FSK_MARK;
    unsigned character = 1u << 9 | (unsigned)tx->bytes[index / FSK_CHARACTER_BITS] << 1;
    return character >> index % FSK_CHARACTER_BITS & 1;
}

static void begin_bit(struct modem_tx *tx, size_t index)
{
    tx->bit_index = index;
    tx->bit_ticks_left = BIT_TICKS;
    tx->steps_per_tick = fsk_tone_hz(tx->burst.standard, bit_at(tx, index)) / TONE_STEP_HZ;
}

void modem_tx_start(struct modem_tx *tx, const struct modem_burst *burst, const uint8_t *bytes,
                    size_t len)
{
    tx->burst = *burst;
    tx->len = len < MODEM_FRAME_MAX ? len : MODEM_FRAME_MAX;
    if (tx->len > 0)
        memcpy(tx->bytes, bytes, tx->len);
    tx->samples_left = modem_burst_samples(burst, tx->len);
    tx->phase = 0;
    float peak = level_peak(burst->level_dbm0);
    for (int step = 0; step < CYCLE_STEPS; step++)
        tx->cycle[step] = level_sample(peak * sinf((float)(2 * M_PI / CYCLE_STEPS * step)));
    begin_bit(tx, 0);
}

static void advance_one_sample(struct modem_tx *tx)
{
    unsigned ticks = SAMPLE_TICKS;
    if (ticks >= tx->bit_ticks_left) {
        ticks -= tx->bit_ticks_left;
        tx->phase += tx->bit_ticks_left * tx->steps_per_tick;
        begin_bit(tx, tx->bit_index + 1);
    }
    tx->bit_ticks_left -= ticks;
    tx->phase += ticks * tx->steps_per_tick;
    if (tx->phase >= CYCLE_STEPS)
        tx->phase -= CYCLE_STEPS;
}

size_t modem_tx_fill(struct modem_tx *tx, int16_t *out, size_t count)
{
    if (count > tx->samples_left)
        count = tx->samples_left;
    for (size_t i = 0; i < count; i++) {
        out[i] = tx->cycle[tx->phase];
        advance_one_sample(tx);
    }
    tx->samples_left -= count;
    return count;
}
