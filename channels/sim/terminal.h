/* terminal.h - what is plugged into each line of the virtual exchange.
 * A new kind of equipment is a file with its session, and a row in terminal.c. */
#pragma once
#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The exchange's numbers are this prefix and a line's four digits. */
#define TERMINAL_PREFIX "+3319900"

enum { TERMINAL_LINES = 10000 };

struct phone;
struct submission;

/* One side of one connected call, and the start of each kind's own struct. */
struct session {
    /* Takes and gives DRIVER_BLOCK_SAMPLES. False: hang up after this block. */
    bool (*step)(struct session *session, const int16_t *in, int16_t *out);
    void (*key)(struct session *session, char key); /* may be NULL */
    /* The call is over, whoever ended it. Frees the session. */
    void (*finish)(struct session *session);
};

struct terminal {
    unsigned first_line, last_line;
    const char *kind;
    const char *protocol; /* of its modem, as link_new names it; NULL when it has none */
    const char *family;   /* the protocol of the access number that it dials */
    bool gsm_only;
    /* Takes the calls that the modem does not. */
    struct session *(*answer)(struct phone *phone);
};

/* NULL for an unassigned line. */
const struct terminal *terminal_on_line(unsigned line);

/* The modem, taking texts for a box. */
struct session *text_session_receive(struct phone *phone, int box);
/* The modem, sending one text or dialling a service. The submission outlives the session. */
struct session *text_session_send(struct phone *phone, struct submission *submission);
/* Somebody picks up, listens and presses keys. */
/* For such a session, when its script waits. */
void text_session_answer(struct session *session, json_t *answer);
struct session *listener_session_new(struct phone *phone);
struct session *fax_session_new(struct phone *phone);
