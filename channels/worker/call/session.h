/* session.h - one call, in either direction: joins a driver's audio to a link. */
#pragma once
#include "channels/worker/record/recorder.h"
#include "channels/worker/record/trace.h"
#include "channels/worker/worker.h"
#include "gateway/model/subscriber.h"

enum session_pause {
    PAUSE_NONE,
    PAUSE_CLOCK, /* where time is simulated */
    PAUSE_LINK,  /* the same; and in real time the link stands still, and we send silence */
};

/* The first member of `struct inbound` and `struct outbound`, so that a link's `arg` points to
 * both the session and its owner. */
struct session {
    struct worker *worker;
    struct call *call; /* valid until `ended` returns */
    struct link *link;
    struct config *tuned; /* the link's settings, when the line has some of its own */
    enum link_end link_end;
    struct trace trace;
    struct tape *tape; /* NULL unless the call is recorded */
    bool answered;
    int64_t started_ms;
    unsigned blocks; /* of audio so far */
    enum session_pause pause;
    unsigned paused_blocks;
    bool pause_ran_out; /* we hung up, since the far end would not wait much longer */
    /* Called when the call is over and the link knows it. The owner must then call session_clear,
     * at once or later. */
    void (*ended)(struct session *session, enum call_cause cause, const char *detail);
};

void session_init(struct session *session, struct worker *worker,
                  void (*ended)(struct session *, enum call_cause, const char *));
/* Makes the link, with the line's tuning. False when there is no such protocol. */
bool session_open_link(struct session *session, const char *protocol, struct link_setup setup,
                       const struct line_tuning *tuning);
void session_pause(struct session *session, enum session_pause pause);
void session_clear(struct session *session);
/* As a link_host's `frame`. */
void session_on_frame(void *session, const struct link_frame *frame);

/* The callbacks of a port_host that concern one call, whose `user` is its session. */
void session_on_answered(struct call *call);
void session_on_audio(struct call *call, const int16_t *in, int16_t *out);
void session_on_lost(struct call *call);
void session_on_key(struct call *call, char key);
void session_on_ended(struct call *call, enum call_cause cause, const char *detail);
