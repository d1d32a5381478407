/* modem.h - 1200 bit/s FSK, frames to 8 kHz samples and back.
 * Streaming, in blocks of any size, with no I/O or clock; only a damaged frame allocates.
 * Every protocol here frames alike: type, length, payload, checksum, all summing to 0. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MODEM_RATE_HZ = 8000, MODEM_FRAME_MAX = 2 + 255 + 1 };

enum modem_standard { MODEM_V23, MODEM_BELL202 };

struct modem_burst {
    enum modem_standard standard;
    float level_dbm0;
    unsigned seizure_bits; /* alternating, 0 first */
    unsigned leader_bits;  /* marks before the first byte */
    unsigned tail_bits;    /* marks after the last */
};

struct modem_tx;

struct modem_tx *modem_tx_new(void);
void modem_tx_free(struct modem_tx *tx);
/* Copies the bytes, of which there may be none, and sends them as they are. */
void modem_tx_start(struct modem_tx *tx, const struct modem_burst *burst, const uint8_t *bytes,
                    size_t len);
/* Returns how many samples it wrote: fewer than count once the burst is over. */
size_t modem_tx_fill(struct modem_tx *tx, int16_t *out, size_t count);
size_t modem_burst_samples(const struct modem_burst *burst, size_t len);

enum modem_verdict {
    MODEM_FRAME_OK,
    MODEM_FRAME_BAD_CHECKSUM,
    MODEM_FRAME_DOUBTFUL, /* the checksum holds, but the bits cannot be trusted */
    MODEM_FRAME_CUT,      /* the carrier went before the length was reached */
    MODEM_FRAME_EMPTY,    /* a leader with no bytes after it */
};

struct modem_frame {
    enum modem_verdict verdict;
    enum modem_standard standard;
    uint8_t bytes[MODEM_FRAME_MAX];
    size_t len;
    uint64_t start_sample; /* of the leader, counted from the first sample fed */
    uint64_t end_sample;
    float level_dbm0;
    float snr_db;      /* over 0 to 4 kHz */
    unsigned combined; /* the damaged copies that a good frame was made from, or 0 */
};

/* The frame is borrowed. The callback must not call back in. */
typedef void modem_frame_fn(void *arg, const struct modem_frame *frame);

struct modem_rx;

/* Hears both standards; a seizure before the leader is passed over. NULL: out of memory.
 * A frame that comes whole is reported within 20 ms of its last stop bit. A damaged one is reported
 * once its carrier has gone, and not at all if it may have been speech, a steady tone, or an echo
 * that a louder leader has covered. It is reported as good if it and earlier damaged copies settle
 * the frame between them; its times are then those of the last copy. */
struct modem_rx *modem_rx_new(modem_frame_fn *on_frame, void *arg);
void modem_rx_free(struct modem_rx *rx);
void modem_rx_feed(struct modem_rx *rx, const int16_t *samples, size_t count);
/* From now on it judges each burst alone, as a telephone's receiver does. */
void modem_rx_make_plain(struct modem_rx *rx);
/* The next `count` samples hold audio that never arrived, so their silence ends no burst. */
void modem_rx_mark_lost(struct modem_rx *rx, size_t count);
/* True from about 25 ms into a burst until its carrier has gone and it has been reported. A tone
 * that brings no bytes counts for a third of a second. */
bool modem_rx_busy(const struct modem_rx *rx);
