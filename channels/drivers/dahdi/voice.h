/* voice.h - the audio and the events of one voice channel, on the event loop.
 *
 * The card's clock drives everything: each block read is a 20 ms tick, and whoever sends writes
 * one block for each. G.711 is converted here, because DAHDI's own A-law table is half a step low.
 */
#pragma once
#include "channels/drivers/dahdi/device.h"
#include "channels/drivers/driver.h"

enum { VOICE_BLOCK_MS = 20, VOICE_EVENTS_MAX = DAHDI_MAX_EVENTSIZE };

struct voice;

struct voice_handlers {
    void (*heard)(struct voice *voice, const int16_t *block); /* silence for a lost one */
    void (*event)(struct voice *voice, int dahdi_event);
};

struct voice {
    int fd; /* -1 when closed */
    int timeslot;
    bool alaw;
    bool listening;
    bool playing; /* the kernel still has audio of ours */
    bool failed;  /* the device has gone */
    uint64_t blocks_heard;

    /* private */
    const struct voice_handlers *handlers;
    struct event *readable;
    float rx_gain, tx_gain;
    int ahead_blocks;
    bool overrun;
    int64_t last_read_ms;
    int events[VOICE_EVENTS_MAX];
    size_t event_count;
};

/* Fails unless DAHDI's signalling type for the channel suits the settings. */
bool voice_open(struct voice *voice, int channel, const struct config_span *settings,
                struct event_base *base, const struct voice_handlers *handlers,
                struct fault *fault);
void voice_close(struct voice *voice);

void voice_listen(struct voice *voice, bool on);
/* Hands over what has arrived without waiting for the loop. Not from inside a handler. */
void voice_catch_up(struct voice *voice);

/* Queues the write-ahead, once before each run of voice_send. */
void voice_begin_sending(struct voice *voice);
void voice_send(struct voice *voice, const int16_t *block);
void voice_discard_unsent(struct voice *voice);
