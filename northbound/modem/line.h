/* line.h - keeps a modem's serial port or TCP connection open, and runs the dialogue over it.
 * Whenever the line fails or the modem falls silent, it is opened again after a pause. */
#pragma once
#include "northbound/modem/dialogue.h"

struct event_base;

struct modem_line { /* zeroed at first */
    struct dialogue dialogue;
    const struct config_modem *settings;
    unsigned opening; /* counts the dialogues, whose tickets mean nothing to each other */

    /* The rest is private. */
    struct dialogue_ops ops;
    struct event_base *base;
    struct bufferevent *stream;
    struct evdns_base *dns;
    struct event *timer;
};

/* The callbacks get the line as their arg. It supplies `write` and `silent` itself. */
void modem_line_init(struct modem_line *line, struct event_base *base,
                     const struct dialogue_ops *ops);
/* Starts afresh if the settings differ in how the modem is reached or set up. NULL closes it. */
void modem_line_configure(struct modem_line *line, const struct config_modem *settings);
/* Has the dialogue act on what it has been told. */
void modem_line_wake(struct modem_line *line);
void modem_line_clear(struct modem_line *line);

/* Reads tcp://HOST:PORT. */
enum smc_err modem_line_address(const char *device, struct config_address *out,
                                struct fault *fault);
