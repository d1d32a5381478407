/* duplex.h - taking turns on a half-duplex line, for every FSK protocol.
 *
 * It sends a frame once the line has been quiet for the gap, passes up what it hears except our
 * own echo, runs the one timer that a stop-and-wait protocol needs, and keeps the call's time
 * limit. It listens all the time, even while sending. Callbacks may call back in, except to
 * duplex_step. */
#pragma once
#include "channels/link/frame.h"
#include "channels/link/link.h"

struct duplex_ops {
    void (*heard)(void *arg, const struct modem_frame *frame); /* damaged ones too */
    void (*timed_out)(void *arg);
    /* There is just enough of the call left for one short frame. Must call duplex_finish. */
    void (*time_up)(void *arg);
    const char *(*frame_name)(const uint8_t *bytes, size_t len);
};

struct duplex_setup {
    const struct link_setup *link;
    const struct duplex_ops *ops;
    void *arg;
    struct modem_burst burst;
    struct config_duration gap, echo_delay, call_limit;
};

struct duplex { /* caller's storage, which must not move; fields are private */
    struct duplex_setup setup;
    struct modem_tx *tx;
    struct modem_rx *rx;
    uint64_t now;         /* this and all other times are in samples since the answer */
    uint64_t quiet_since; /* neither end has sent since */

    struct frame queued;
    bool has_queued;
    uint64_t not_before;

    struct frame sent; /* the last that went out, or is going out */
    bool has_sent;
    uint64_t sent_start, sent_end;

    bool peer_heard;
    float peer_level_dbm0;

    bool waiting;
    uint64_t wait_from, wait_samples;
    enum link_end end; /* once nothing is left to send and the wait is over */
};

void duplex_init(struct duplex *duplex, const struct duplex_setup *setup);
void duplex_free(struct duplex *duplex);
enum link_end duplex_step(struct duplex *duplex, const int16_t *in, int16_t *out, size_t count);

/* Takes the place of a frame that has not started yet. */
void duplex_send(struct duplex *duplex, const struct frame *frame);
/* Holds back the frame just given to duplex_send. */
void duplex_delay(struct duplex *duplex, struct config_duration delay);
/* Restarts the timer. It counts from the end of what we send, and lets a frame that began in
 * time finish. */
void duplex_wait(struct duplex *duplex, struct config_duration wait);
/* Stops the timer and drops a frame that has not started yet. */
void duplex_cancel(struct duplex *duplex);
/* Ends the link once what is queued has been sent and `linger` has passed. No callback follows. */
void duplex_finish(struct duplex *duplex, enum link_end end, struct config_duration linger);

/* A frame of ours is queued or going out: what is heard now cannot be the reply to it. */
bool duplex_has_turn(const struct duplex *duplex);
/* A good frame has come from the far end. */
bool duplex_peer_heard(const struct duplex *duplex);
/* The time limit leaves room to send so many bytes, hear a reply and release. */
bool duplex_has_room(const struct duplex *duplex, size_t frame_len);
