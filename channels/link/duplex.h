/* duplex.h - taking turns on a half-duplex line, for every FSK protocol.
 *
 * It sends a frame once the line has been quiet for the gap, passes up what it hears except our
 * own echo, runs the one timer that a stop-and-wait protocol needs, and keeps the call's time
 * limit. It listens all the time, even while sending. Callbacks may call back in, except to
 * duplex_step. */
#pragma once
#include "channels/link/frame.h"
#include "channels/link/host.h"
#include "dsp/tones.h"

struct duplex_ops {
    void (*heard)(void *arg, const struct modem_frame *frame); /* damaged ones too */
    void (*timed_out)(void *arg);
    /* There is just enough of the call left for one short frame. Must call duplex_finish. */
    void (*time_up)(void *arg);
    const char *(*frame_name)(const uint8_t *bytes, size_t len);
    void (*heard_key)(void *arg, const struct tones_key *key); /* NULL: no tones are used */
};

struct duplex_setup {
    const struct link_setup *link;
    const struct duplex_ops *ops;
    void *arg;
    struct modem_burst burst;
    bool empty_is_frame; /* a burst with no bytes has a meaning */
    struct tones_style tones;
    struct config_duration gap, echo_delay, call_limit;
};

struct duplex { /* caller's storage, which must not move; fields are private */
    struct duplex_setup setup;
    struct modem_tx *tx;
    struct modem_rx *rx;
    struct tones_tx *tones_tx;
    struct tones_rx *tones_rx;
    bool deaf_to_frames;
    uint64_t now;         /* this and all other times are in samples since the answer */
    uint64_t quiet_since; /* neither end has sent since */

    struct frame queued;
    char queued_keys[TONES_KEYS_MAX + 1]; /* if not empty, they go instead of the frame */
    bool has_queued;
    uint64_t not_before;

    struct frame sent; /* the last that went out, or is going out */
    bool has_sent, sent_keys;
    uint64_t sent_start, sent_end;

    bool peer_heard;
    float peer_level_dbm0; /* taken for our own until it is heard */

    bool waiting;
    uint64_t wait_from, wait_samples;
    enum link_end end; /* once nothing is left to send and the wait is over */
};

void duplex_init(struct duplex *duplex, const struct duplex_setup *setup);
void duplex_free(struct duplex *duplex);
/* `lost` is as in link_mark_lost. */
enum link_end duplex_step(struct duplex *duplex, const int16_t *in, int16_t *out, size_t count,
                          bool lost);

/* Takes the place of a frame that has not started yet. */
void duplex_send(struct duplex *duplex, const struct frame *frame);
/* The same for tones.h's keys. */
void duplex_send_keys(struct duplex *duplex, const char *keys);
/* Holds back what was just queued. */
void duplex_delay(struct duplex *duplex, struct config_duration delay);
/* Restarts the timer. It counts from the end of what we send, and lets a frame that began in
 * time finish. */
void duplex_wait(struct duplex *duplex, struct config_duration wait);
/* Stops the timer and drops a frame that has not started yet. */
void duplex_cancel(struct duplex *duplex);
/* Ends the link once what is queued has been sent and `linger` has passed. No callback follows. */
void duplex_finish(struct duplex *duplex, enum link_end end, struct config_duration linger);
/* For a far end that only sends DTMF, which the modem would take for damaged frames. */
void duplex_ignore_frames(struct duplex *duplex);
/* Tells the host of a DTMF packet, once the protocol has found where it ends. */
void duplex_report_keys(const struct duplex *duplex, const char *keys, bool ok,
                        const struct tones_key *first);

uint64_t duplex_now(const struct duplex *duplex);
/* How long after the end of our last burst this frame's leader began; negative if before. */
int64_t duplex_lateness_ms(const struct duplex *duplex, const struct modem_frame *frame);
/* Something of ours has yet to start. */
bool duplex_has_queued(const struct duplex *duplex);
/* A frame of ours is queued or going out: what is heard now cannot be the reply to it. */
bool duplex_has_turn(const struct duplex *duplex);
/* A good frame has come from the far end. */
bool duplex_peer_heard(const struct duplex *duplex);
/* The time limit leaves room to send so many bytes, hear a reply and release. */
bool duplex_has_room(const struct duplex *duplex, size_t frame_len);
