/* pri.h - what pri_link.c (the D channel) and pri_call.c (Q.931 calls) share. */
#pragma once
#include <libpri.h>

#include "channels/drivers/dahdi/span.h"

struct pri_link {
    struct span *span;
    struct pri *pri; /* made at the first attach */
    bool network;    /* our side of the line */
    bool up;
    bool same_side; /* the peer claims our side */
    int fd;
    struct event *readable, *timer;

    /* Channels whose state at the peer is unknown are restarted, one at a time. */
    bool restart_wanted[LAYOUT_CHANNELS_MAX];
    struct line *restarting;
    int64_t restart_deadline_ms;
    int64_t avoid_until_ms[LAYOUT_CHANNELS_MAX];
    char last_complaint[160];
};

/* After every call into libpri, which may have started a timer. */
void pri_link_reschedule(struct pri_link *link);
/* The line for libpri's encoding of a channel, or NULL. */
struct line *pri_link_line(struct pri_link *link, int channel);
void pri_link_want_restart(struct pri_link *link, struct line *line, bool wanted);
/* Dials elsewhere for a while, after the peer refused this channel. */
void pri_link_avoid(struct pri_link *link, struct line *line);

void pri_call_event(struct pri_link *link, pri_event *event);
struct line *pri_call_choose(struct span *span, const struct call_numbers *numbers,
                             enum call_cause *refusal);
void pri_call_dial(struct span_call *call);
void pri_call_alert(struct span_call *call);
void pri_call_answer(struct span_call *call);
void pri_call_release(struct span_call *call);
void pri_call_abandon(struct span_call *call);
void pri_call_digits_ended(struct span_call *call);
