/* session.h - one call, in either direction: joins a driver's audio to a link. */
#pragma once
#include "channels/worker/record/recorder.h"
#include "channels/worker/record/trace.h"
#include "channels/worker/worker.h"

/* The start of the struct of a delivery or of a telephone's call, and the `arg` of its link. */
struct session {
    struct worker *worker;
    struct call *call; /* valid until `ended` returns */
    struct link *link;
    enum link_end link_end;
    struct trace trace;
    struct tape *tape; /* NULL unless the call is recorded */
    bool answered;
    int64_t started_ms;
    unsigned blocks; /* of audio so far */
    /* The link has been told of the hang-up. Call session_clear, now or later. */
    void (*ended)(struct session *session, enum call_cause cause, const char *detail);
};

/* For every port; its arg is the worker. */
extern const struct port_host session_port_host;

void session_init(struct session *session, struct worker *worker,
                  void (*ended)(struct session *, enum call_cause, const char *));
void session_clear(struct session *session);
/* As a link_host's `frame`. */
void session_on_frame(void *session, const struct link_frame *frame);
