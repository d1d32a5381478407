#include "channels/drivers/sip/media/keys.h"

#include <spandsp.h>
#include <stdlib.h>
#include <string.h>

#include "gateway/base/memory.h"

enum {
    BLOCK = DRIVER_BLOCK_SAMPLES,
    END_BIT = 0x80,
    VOLUME = 10,         /* -dBm0 */
    RUN_GAP_MAX = 4000,  /* samples; a key that follows later starts a new run */
    REORDER_MAX = 16000, /* samples; an event that seems older follows a timestamp jump */
};

static const char keys[] = "0123456789*#ABCD";

struct key_sender {
    dtmf_rx_state_t *detector;
    char heard, sending;
    uint16_t duration;
    int16_t held[KEY_LAG_BLOCKS][BLOCK]; /* oldest first */
};

static void on_tone(void *arg, int code, int level, int delay)
{
    struct key_sender *sender = arg;
    (void)level;
    (void)delay;
    sender->heard = (char)code;
}

struct key_sender *key_sender_new(void)
{
    struct key_sender *sender = MEMORY_NEW(struct key_sender);
    sender->detector = memory_checked(dtmf_rx_init(NULL, NULL, NULL));
    dtmf_rx_set_realtime_callback(sender->detector, on_tone, sender);
    return sender;
}

void key_sender_free(struct key_sender *sender)
{
    if (!sender)
        return;
    dtmf_rx_free(sender->detector);
    free(sender);
}

static void describe(struct key_sender *sender, struct key_event *event)
{
    event->first = sender->duration == 0;
    sender->duration += BLOCK;
    event->duration = sender->duration;
    event->last = sender->heard != sender->sending || sender->duration > UINT16_MAX - BLOCK;
    event->payload[0] = (uint8_t)(strchr(keys, sender->sending) - keys);
    event->payload[1] = (uint8_t)(VOLUME | (event->last ? END_BIT : 0));
    event->payload[2] = (uint8_t)(event->duration >> 8);
    event->payload[3] = (uint8_t)event->duration;
}

bool key_sender_step(struct key_sender *sender, int16_t block[DRIVER_BLOCK_SAMPLES],
                     struct key_event *event)
{
    int16_t oldest[BLOCK];

    dtmf_rx(sender->detector, block, BLOCK);
    if (!sender->sending) {
        sender->sending = sender->heard;
        sender->duration = 0;
    }
    /* The detector reports a tone late, by no more than what is held. */
    if (sender->sending) {
        memset(sender->held, 0, sizeof sender->held);
        memset(block, 0, sizeof oldest);
    }
    memcpy(oldest, sender->held[0], sizeof oldest);
    memmove(sender->held[0], sender->held[1], sizeof sender->held - sizeof oldest);
    memcpy(sender->held[KEY_LAG_BLOCKS - 1], block, sizeof oldest);
    memcpy(block, oldest, sizeof oldest);
    if (!sender->sending)
        return false;
    describe(sender, event);
    if (event->last)
        sender->sending = 0;
    return true;
}

char key_of_code(unsigned code)
{
    return (char)(code < sizeof keys ? keys[code] : 0);
}

char key_receive(struct key_receiver *receiver, uint32_t ssrc, uint32_t timestamp,
                 const uint8_t *payload, size_t len)
{
    if (len < KEY_EVENT_SIZE)
        return 0;
    if (receiver->any && receiver->ssrc == ssrc && receiver->timestamp - timestamp < REORDER_MAX)
        return 0;
    *receiver = (struct key_receiver){ true, ssrc, timestamp };
    return key_of_code(payload[0]);
}

void key_queue_put(struct key_queue *queue, char key, uint32_t timestamp, int delay_samples)
{
    uint32_t gap = timestamp - queue->last_timestamp;

    if (queue->added - queue->taken == KEY_QUEUE_SIZE)
        return;
    bool in_run = queue->added && gap <= RUN_GAP_MAX;
    queue->last_due = in_run ? queue->last_due + gap : queue->now + delay_samples;
    queue->last_timestamp = timestamp;
    queue->items[queue->added % KEY_QUEUE_SIZE].key = key;
    queue->items[queue->added++ % KEY_QUEUE_SIZE].due = queue->last_due;
}

char key_queue_step(struct key_queue *queue)
{
    unsigned first = queue->taken % KEY_QUEUE_SIZE;
    bool due = queue->taken != queue->added && queue->items[first].due <= queue->now;

    queue->now += BLOCK;
    queue->taken += due;
    return (char)(due ? queue->items[first].key : 0);
}
