#include "dsp/tones.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <spandsp.h>

#include "dsp/level.h"

enum {
    SAMPLES_PER_MS = 8,
    CAS_LOW_HZ = 2130,
    CAS_HIGH_HZ = 2750,
    CAS_MS = 82, /* YD/T 1248.2 6.1.2.1: 80 to 85 */
    CAS_BLOCK = 10 * SAMPLES_PER_MS,
    CAS_BLOCKS_MIN = 5,
    CAS_BLOCKS_MAX = 15,
    DTMF_LATENCY = 30 * SAMPLES_PER_MS,
    FLOOR_DBM0 = -52, /* for each tone */
    DC_SAMPLES = 64,  /* a corner at 20 Hz */
};

struct tones_tx {
    dtmf_tx_state_t *dtmf;
    tone_gen_descriptor_t *cas_shape;
    tone_gen_state_t *cas;
    char keys[TONES_KEYS_MAX + 1];
    size_t next_key;
    size_t key_samples, gap_samples;
    size_t samples_left; /* of the current key and its gap */
};

/* On 32-bit ARM spandsp is built in fixed point. Its filters then drop seven bits of each sample,
 * which dtmf_rx_parms does not allow for. */
#ifdef SPANDSP_USE_FIXED_POINT
enum { DTMF_FLOOR_DBM0 = FLOOR_DBM0 - 42 };
#else
enum { DTMF_FLOOR_DBM0 = FLOOR_DBM0 };
#endif

/* A Goertzel filter, which unlike spandsp's has the same scale everywhere. */
struct resonator {
    float factor, last, before;
};

struct tones_rx {
    tones_key_fn *on_key;
    void *arg;
    uint64_t now;
    int dc_sum; /* DC_SAMPLES times the offset */
    dtmf_rx_state_t *dtmf;
    bool key_down;
    struct resonator cas_tones[2];
    float block_energy, cas_energy;
    unsigned cas_blocks;
};

static bool shape_cas(struct tones_tx *tx, int level_dbm0)
{
    tx->cas_shape = tone_gen_descriptor_init(tx->cas_shape, CAS_LOW_HZ, level_dbm0, CAS_HIGH_HZ,
                                             level_dbm0, CAS_MS, 0, 0, 0, false);
    return tx->cas_shape != NULL;
}

struct tones_tx *tones_tx_new(void)
{
    struct tones_tx *tx = calloc(1, sizeof *tx);
    if (!tx)
        return NULL;
    tx->dtmf = dtmf_tx_init(NULL);
    if (shape_cas(tx, 0))
        tx->cas = tone_gen_init(NULL, tx->cas_shape);
    if (tx->dtmf && tx->cas)
        return tx;
    tones_tx_free(tx);
    return NULL;
}

void tones_tx_free(struct tones_tx *tx)
{
    if (!tx)
        return;
    if (tx->dtmf)
        dtmf_tx_free(tx->dtmf);
    if (tx->cas)
        tone_gen_free(tx->cas);
    if (tx->cas_shape)
        tone_gen_descriptor_free(tx->cas_shape);
    free(tx);
}

static size_t samples_for(const struct tones_tx *tx, char key)
{
    return key == TONES_CAS ? CAS_MS * SAMPLES_PER_MS : tx->key_samples + tx->gap_samples;
}

size_t tones_tx_start(struct tones_tx *tx, const struct tones_style *style, const char *keys)
{
    dtmf_tx_init(tx->dtmf);
    dtmf_tx_set_level(tx->dtmf, style->level_dbm0, 0);
    dtmf_tx_set_timing(tx->dtmf, style->on_ms, style->off_ms);
    shape_cas(tx, style->level_dbm0);
    snprintf(tx->keys, sizeof tx->keys, "%s", keys);
    tx->next_key = tx->samples_left = 0;
    tx->key_samples = (size_t)style->on_ms * SAMPLES_PER_MS;
    tx->gap_samples = (size_t)style->off_ms * SAMPLES_PER_MS;
    size_t samples = 0;
    for (const char *key = tx->keys; *key; key++)
        samples += samples_for(tx, *key);
    return samples;
}

static bool begin_key(struct tones_tx *tx)
{
    char key = tx->keys[tx->next_key];
    if (!key)
        return false;
    tx->next_key++;
    tx->samples_left = samples_for(tx, key);
    if (key == TONES_CAS)
        tone_gen_init(tx->cas, tx->cas_shape);
    else if (key != TONES_PAUSE)
        dtmf_tx_put(tx->dtmf, &key, 1);
    return true;
}

size_t tones_tx_fill(struct tones_tx *tx, int16_t *out, size_t count)
{
    size_t done = 0;
    while (done < count && (tx->samples_left || begin_key(tx))) {
        size_t run = count - done < tx->samples_left ? count - done : tx->samples_left;
        memset(out + done, 0, run * sizeof *out);
        if (tx->keys[tx->next_key - 1] == TONES_CAS)
            tone_gen(tx->cas, out + done, (int)run);
        else
            dtmf_tx(tx->dtmf, out + done, (int)run);
        tx->samples_left -= run;
        done += run;
    }
    return done;
}

static void on_dtmf(void *arg, int code, int level_dbm0, int delay)
{
    struct tones_rx *rx = arg;
    (void)delay;
    rx->key_down = code != 0;
    if (!code)
        return;
    struct tones_key key = { .key = (char)code,
                             .start_sample = rx->now > DTMF_LATENCY ? rx->now - DTMF_LATENCY : 0,
                             .level_dbm0 = (float)level_dbm0 };
    rx->on_key(rx->arg, &key);
}

static struct resonator cas_filter(float hz)
{
    return (struct resonator){ .factor = 2 * cosf(2 * (float)M_PI * hz / 8000) };
}

static void resonate(struct resonator *filter, const int16_t *samples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        float next = filter->factor * filter->last - filter->before + (float)samples[i];
        filter->before = filter->last;
        filter->last = next;
    }
}

/* Also starts the next block. */
static float take_power(struct resonator *filter)
{
    float a = filter->last, b = filter->before;
    filter->last = filter->before = 0;
    return 2 * (a * a + b * b - filter->factor * a * b);
}

struct tones_rx *tones_rx_new(tones_key_fn *on_key, void *arg)
{
    struct tones_rx *rx = calloc(1, sizeof *rx);
    if (!rx)
        return NULL;
    *rx = (struct tones_rx){ .on_key = on_key,
                             .arg = arg,
                             .dtmf = dtmf_rx_init(NULL, NULL, NULL),
                             .cas_tones = { cas_filter(CAS_LOW_HZ), cas_filter(CAS_HIGH_HZ) } };
    if (!rx->dtmf) {
        tones_rx_free(rx);
        return NULL;
    }
    dtmf_rx_parms(rx->dtmf, -1, -1, -1, DTMF_FLOOR_DBM0);
    dtmf_rx_set_realtime_callback(rx->dtmf, on_dtmf, rx);
    return rx;
}

void tones_rx_free(struct tones_rx *rx)
{
    if (!rx)
        return;
    if (rx->dtmf)
        dtmf_rx_free(rx->dtmf);
    free(rx);
}

static float energy_dbm0(float block_energy)
{
    return level_dbm0(sqrtf(2 * block_energy / CAS_BLOCK));
}

static void judge_cas_block(struct tones_rx *rx)
{
    /* Scaled so that a lone tone's share is 1. */
    float energy = rx->block_energy, scale = CAS_BLOCK * energy + 1;
    float low = take_power(&rx->cas_tones[0]) / scale;
    float high = take_power(&rx->cas_tones[1]) / scale;
    rx->block_energy = 0;
    if (low > 0.08f && high > 0.08f && low + high > 0.4f && energy_dbm0(energy) > FLOOR_DBM0) {
        rx->cas_blocks++;
        rx->cas_energy += energy;
        return;
    }
    if (rx->cas_blocks >= CAS_BLOCKS_MIN && rx->cas_blocks <= CAS_BLOCKS_MAX) {
        struct tones_key key = { TONES_CAS, rx->now - (rx->cas_blocks + 1) * CAS_BLOCK,
                                 energy_dbm0(rx->cas_energy / (float)rx->cas_blocks) };
        rx->on_key(rx->arg, &key);
    }
    rx->cas_blocks = 0;
    rx->cas_energy = 0;
}

/* Both detectors judge the tones by their share of all the energy, and spandsp's documentation
 * leaves it to its caller to take DC out of that. */
static void remove_dc(struct tones_rx *rx, const int16_t *samples, int16_t *out, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        int sample = samples[i] - rx->dc_sum / DC_SAMPLES;
        rx->dc_sum += sample;
        out[i] = level_sample((float)sample);
    }
}

void tones_rx_feed(struct tones_rx *rx, const int16_t *samples, size_t count)
{
    while (count) {
        size_t run = CAS_BLOCK - (size_t)(rx->now % CAS_BLOCK);
        run = run < count ? run : count;
        rx->now += run;
        int16_t centred[CAS_BLOCK];
        remove_dc(rx, samples, centred, run);
        dtmf_rx(rx->dtmf, centred, (int)run);
        resonate(&rx->cas_tones[0], centred, run);
        resonate(&rx->cas_tones[1], centred, run);
        for (size_t i = 0; i < run; i++)
            rx->block_energy += (float)centred[i] * (float)centred[i];
        if (rx->now % CAS_BLOCK == 0)
            judge_cas_block(rx);
        samples += run;
        count -= run;
    }
}

bool tones_rx_busy(const struct tones_rx *rx)
{
    return rx->key_down;
}
