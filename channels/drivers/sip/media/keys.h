/* keys.h - DTMF as RTP telephone-events (RFC 4733). No I/O or clock.
 *
 * Links play keys as tones, whatever carries the call. The sender finds those tones and cuts
 * them out whole, for which it holds the audio back by KEY_LAG_BLOCKS. */
#pragma once
#include "channels/drivers/driver.h"

enum { KEY_EVENT_SIZE = 4, KEY_LAG_BLOCKS = 2, KEY_QUEUE_SIZE = 32 };

struct key_event {
    bool first, last;
    uint16_t duration; /* samples since the key began, this block included */
    uint8_t payload[KEY_EVENT_SIZE];
};

struct key_sender;

struct key_sender *key_sender_new(void);
void key_sender_free(struct key_sender *sender);
/* Exchanges the block for an earlier one. True when *event is to be sent in its place. */
bool key_sender_step(struct key_sender *sender, int16_t block[DRIVER_BLOCK_SAMPLES],
                     struct key_event *event);

struct key_receiver { /* starts as zeros */
    bool any;
    uint32_t ssrc, timestamp;
};

/* The key, once for all the packets of one event; otherwise 0. */
char key_receive(struct key_receiver *receiver, uint32_t ssrc, uint32_t timestamp,
                 const uint8_t *payload, size_t len);
/* The key that RFC 4733 gives this code, or 0. */
char key_of_code(unsigned code);

/* A jitter buffer for keys, since a link may tell where a packet ends by the time between them.
 * It starts as zeros, and counts samples. */
struct key_queue {
    struct {
        char key;
        int64_t due;
    } items[KEY_QUEUE_SIZE];
    unsigned taken, added;
    int64_t now, last_due;
    uint32_t last_timestamp;
};

/* A key that finds the queue full is dropped: nobody dials that fast. */
void key_queue_put(struct key_queue *queue, char key, uint32_t timestamp, int delay_samples);
/* Call every 20 ms. The key that is due, or 0. */
char key_queue_step(struct key_queue *queue);
