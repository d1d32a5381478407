/* jitter.h - puts RTP audio back in order for a modem. No I/O, clock or heap.
 *
 * A voice buffer may drop or repeat a few milliseconds anywhere; a modem loses the frame. Here
 * each sample is placed by its timestamp, a lost packet becomes silence of its exact length, and
 * a late one is waited for. The delay is corrected only well inside a silence. */
#pragma once
#include "channels/drivers/driver.h"

enum {
    JITTER_CAPACITY = 16384, /* samples: 2 s */
    JITTER_PACKET_MAX = 1600,
    JITTER_DELAY_MAX = 4000,
};

struct jitter_packet {
    uint32_t ssrc;
    uint16_t sequence;
    uint32_t timestamp;
    const int16_t *samples; /* as G.711 gives them: never below -32256 */
    int count;              /* 1 to JITTER_PACKET_MAX */
    int others;             /* packets without audio that have come since the last with it */
};

struct jitter { /* caller's storage; fields are private and count samples */
    int delay;
    int64_t next, end; /* positions: the next to play, and one past the newest */
    int64_t ends[JITTER_DELAY_MAX / DRIVER_BLOCK_SAMPLES + 1]; /* `end` at the last turns */
    int quiet; /* how long the output has been silent */
    int idle;  /* since the newest packet came */
    int waited;
    bool started, holed;
    uint32_t former_ssrc;
    struct jitter_packet newest; /* without its samples */
    int64_t newest_at;
    int16_t ring[JITTER_CAPACITY];
};

void jitter_init(struct jitter *jitter, int delay_samples);
void jitter_put(struct jitter *jitter, const struct jitter_packet *packet);
/* A second copy of audio from before the newest packet, whose sequence number is not used. True
 * when it fills a hole in time. */
bool jitter_repair(struct jitter *jitter, const struct jitter_packet *copy);
/* Call every 20 ms. With may_wait it can return false and no block: audio is overdue in the midst
 * of a signal, and the listener should sit this turn out. */
bool jitter_get(struct jitter *jitter, bool may_wait, int16_t out[DRIVER_BLOCK_SAMPLES]);
/* Whether the block last given lacks a lost packet. A sender's own silence is no loss. */
bool jitter_holed(const struct jitter *jitter);
/* Samples not yet played. */
int jitter_depth(const struct jitter *jitter);
bool jitter_is_silence(const int16_t block[DRIVER_BLOCK_SAMPLES]);
