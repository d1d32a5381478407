/* span.h - what the parts of the DAHDI driver share.
 *
 * span.c keeps the channels open and watches their health. call.c takes a call from the host's
 * wishes to `ended`. A `struct signalling` (pri, fxs, fxo) sets calls up and clears them.
 *
 * The host's dial, answer and hang_up only note a wish, which the loop then carries out. So the
 * host can be called from anywhere in here without the state changing under the caller. */
#pragma once
#include <sys/queue.h>

#include "channels/drivers/dahdi/layout.h"
#include "channels/drivers/dahdi/number.h"
#include "channels/drivers/dahdi/voice.h"

struct span;

struct line {
    struct voice voice;
    struct span *span;
    size_t index;
    struct span_call *call; /* or NULL */
    bool barred;            /* not to be dialled on just now */
};

enum span_call_state {
    SPAN_CALL_WANTED,  /* outgoing: the line is reserved */
    SPAN_CALL_DIALLED, /* outgoing: up to the answer */
    SPAN_CALL_DIGITS,  /* incoming: the host has not heard of it yet */
    SPAN_CALL_OFFERED, /* incoming: up to the host's answer */
    SPAN_CALL_ANSWERING,
    SPAN_CALL_TALKING,
    SPAN_CALL_DRAINING, /* the last audio is on its way out */
    SPAN_CALL_CLEARING,
};

struct span_call {
    struct call call;
    struct span *span;
    struct line *line; /* NULL: it is about to end with `cause` */
    LIST_ENTRY(span_call) link;
    enum span_call_state state;
    bool outgoing;
    bool known_to_host;
    bool answered;
    char calling[NUMBER_SIZE];
    char called[NUMBER_SIZE];
    bool withheld;
    int64_t ring_ms;
    enum call_cause cause; /* why it is being cleared */
    char detail[24];

    /* call.c's own */
    bool answer_wanted, hang_up_wanted;
    int64_t quiet_ms;
    uint64_t blocks_at_check;
    int checks_without_audio;
    struct event *wake, *timer;

    /* PRI's own */
    struct q931_call *q931;
    bool acknowledged; /* the peer has answered our SETUP */
    bool ringing;
    int called_plan;
};

struct signalling {
    /* Once each, around the life of the port. The result becomes span->state. */
    void *(*create)(struct span *span);
    void (*destroy)(struct span *span);
    /* After the voice channels have been opened and, optionally, before they are closed. */
    bool (*attach)(struct span *span, struct fault *fault);
    void (*detach)(struct span *span);
    /* Optional; runs several times a second while attached. Why calls cannot be made, or NULL. */
    const char *(*check)(struct span *span);

    /* The line for a call. NULL: no channel is free, unless *refusal has been set. */
    struct line *(*choose)(struct span *span, const struct call_numbers *numbers,
                           enum call_cause *refusal);
    /* Optional: analogue lines take the call up themselves when they are ready. */
    void (*dial)(struct span_call *call);
    /* Optional: the host has not refused an offered call out of hand. */
    void (*alert)(struct span_call *call);
    void (*answer)(struct span_call *call);
    /* Begins clearing, and sees to span_call_finish. */
    void (*release)(struct span_call *call);
    /* The call is about to be finished without a word to the peer. */
    void (*abandon)(struct span_call *call);
    /* Optional: the timer ran out in SPAN_CALL_DIGITS. */
    void (*digits_ended)(struct span_call *call);

    /* Optional: every block and every event of a line that listens. */
    void (*heard)(struct line *line, const int16_t *block);
    void (*event)(struct line *line, int dahdi_event);
};

extern const struct signalling pri_signalling, fxs_signalling, fxo_signalling;

struct span {
    struct port port;
    struct port_setup setup;
    const struct config_span *settings;
    const struct signalling *signalling;
    void *state; /* the signalling's */
    struct layout layout;
    struct line lines[LAYOUT_CHANNELS_MAX];
    LIST_HEAD(, span_call) calls;
    bool attached;
    bool broken;    /* the device has gone: close it all and open it again */
    char down[160]; /* why, or "" */

    /* span.c's own */
    struct event *watch;
    int64_t attach_at_ms;
    struct port_status told;
    bool news; /* for the host, even if the counts are as it was told */
};

/* Brings span->down up to date now, and ends the calls of a span that is down. */
void span_check(struct span *span);
/* Looks at the span's health as soon as the loop is free, and tells the host of any change. */
void span_review(struct span *span);

/* A call from the line, in SPAN_CALL_DIGITS. */
struct span_call *span_call_incoming(struct line *line);
void span_call_offer(struct span_call *call);
void span_call_connected(struct span_call *call);
/* Restarts the one timer. In SPAN_CALL_DIALLED it ends in CALL_NO_ANSWER. */
void span_call_wait(struct span_call *call, int64_t ms);
/* Enters SPAN_CALL_CLEARING. A cause that the host gave earlier stands. */
void span_call_clearing(struct span_call *call, enum call_cause cause);
/* Frees the line and the call, with `ended` if the host knows of it. */
void span_call_finish(struct span_call *call);
/* Clears and finishes at once, where there is no peer to wait for. */
void span_call_end(struct span_call *call, enum call_cause cause);
/* Ends it as CALL_PORT_DOWN. */
void span_call_abandon(struct span_call *call, const char *detail);

/* For span.c. */
struct call *span_call_dial(struct port *port, const struct dial_order *order, void *user);
void span_call_answer(struct call *call);
void span_call_hang_up(struct call *call, enum call_cause cause);
void span_call_heard(struct span_call *call, const int16_t *block);
/* True when a connected call has had no audio for several checks in a row. */
bool span_call_stalled(struct span_call *call);
