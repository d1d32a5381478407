/* tones.h - DTMF keys and the terminal alerting signal (CAS, 2130 + 2750 Hz), to and from 8 kHz
 * samples. Streaming, in blocks of any size; nothing is allocated per block. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    TONES_CAS = '!',   /* stands for CAS among the keys "0123456789*#ABCD" */
    TONES_PAUSE = ' ', /* silence as long as a key and its gap */
    TONES_KEYS_MAX = 520,
};

struct tones_style {
    int level_dbm0; /* of each of the two tones */
    int on_ms, off_ms;
};

struct tones_tx;

struct tones_tx *tones_tx_new(void);
void tones_tx_free(struct tones_tx *tx);
/* Copies up to TONES_KEYS_MAX keys. Returns how many samples they take, the last gap included. */
size_t tones_tx_start(struct tones_tx *tx, const struct tones_style *style, const char *keys);
/* Returns how many samples it wrote: fewer than count once the keys are over. */
size_t tones_tx_fill(struct tones_tx *tx, int16_t *out, size_t count);

struct tones_key {
    char key;
    uint64_t start_sample; /* counted from the first sample fed; good to about 15 ms */
    float level_dbm0;      /* of both tones together */
};

/* A DTMF key comes about 30 ms after it starts, CAS when it has ended. The callback must not call
 * back in. */
typedef void tones_key_fn(void *arg, const struct tones_key *key);

struct tones_rx;

/* NULL: out of memory. */
struct tones_rx *tones_rx_new(tones_key_fn *on_key, void *arg);
void tones_rx_free(struct tones_rx *rx);
void tones_rx_feed(struct tones_rx *rx, const int16_t *samples, size_t count);
/* True while a key that has been reported goes on sounding. */
bool tones_rx_busy(const struct tones_rx *rx);
