/* session.h - one SMPP connection, whichever side made it: framing, state and timers.
 * A closed session stays in memory until its jobs are done and the next tick has come. */
#pragma once
#include "northbound/smpp/content.h"
#include "northbound/smpp/hub.h"

enum session_state {
    SESSION_OPEN,    /* a client has connected, and has yet to bind */
    SESSION_BINDING, /* its password is being checked, or our own bind is under way */
    SESSION_BOUND,
    SESSION_LEAVING,   /* we send unbind once the work in hand is done */
    SESSION_UNBINDING, /* we have sent it */
    SESSION_ENDING,    /* we read no more, and close once all is answered and written */
    SESSION_CLOSED,
};

struct session {
    TAILQ_ENTRY(session) entry;
    struct hub *hub;
    struct peer_state *peer; /* NULL until an account has bound, and once closed */
    struct bufferevent *stream;
    struct event *resume;
    enum session_state state;
    enum smpp_mode mode;
    bool is_client;
    uint8_t version; /* the peer's */
    char ip[64], address[280];
    const char *farewell; /* why it is ending, for the log */

    uint32_t sequence;
    bool at_eof; /* what the peer sent before it is still answered */
    bool owes_unbind;
    uint32_t unbind_sequence;
    size_t jobs;       /* that point to it */
    size_t unanswered; /* messages, against the window */

    /* On the steady clock, but for bound_at_ms. */
    int64_t state_ms, heard_ms, enquired_ms, flushed_ms, held_until_ms;
    int64_t bound_at_ms;
    struct outlet *outlet; /* from its bind until it ends */
};

/* A job that ends in the response to a peer's request. */
struct request {
    struct job job;
    struct session *session;
    uint32_t command, sequence;
    size_t weight; /* its share of the window */
};

/* Takes the stream. */
struct session *session_new(struct hub *hub, struct bufferevent *stream);
void session_dial(struct session *session, struct peer_state *link,
                  const union host_address *address);
void session_enter(struct session *session, enum session_state state);
/* May free it. */
void session_tick(struct session *session, int64_t now_ms);
void session_free(struct session *session);

/* Three ways to end: with an unbind, after what is already owed, or at once. `why` is static. */
void session_leave(struct session *session, const char *why);
void session_end(struct session *session, const char *why);
void session_close(struct session *session, const char *why);

/* Writes nothing for so long. */
void session_hold(struct session *session, int64_t ms);

struct dialect session_dialect(const struct session *session);

/* These do nothing once it is closed. The first returns the sequence number that it gave. */
uint32_t session_ask(struct session *session, struct pdu *request);
void session_send(struct session *session, const struct pdu *pdu);
void session_answer(struct session *session, const struct pdu *request, uint32_t status);

/* The caller has set request->job and request->weight. Its `done` ends with session_finish,
 * which sends the response with the request's command and sequence number. */
void session_begin(struct session *session, const struct pdu *pdu, struct request *request,
                   struct runner *runner);
void session_finish(const struct request *request, struct pdu *response);
/* Logs why a request is refused, and returns the status that says so. */
uint32_t session_refusal(const struct session *session, uint32_t command,
                         const struct fault *fault);
