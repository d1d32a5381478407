/* step.h - one command and its answer. dialogue.c runs one step at a time, and asks setup.c,
 * inbox.c and outgoing.c in turn for the next. */
#pragma once
#include "northbound/modem/dialogue_state.h"

enum { DIALOGUE_RETRY_MS = 2000 };

enum modem_memory { MEMORY_SIM, MEMORY_MODEM, MEMORY_REPORTS, MEMORY_COUNT, MEMORY_UNKNOWN = -1 };
extern const char *const modem_memory_names[MEMORY_COUNT];

struct dialogue_step {
    const char *command;                                           /* NULL: `begin` writes it */
    void (*begin)(struct dialogue *d);                             /* may be NULL, as may `line` */
    void (*line)(struct dialogue *d, const struct at_line *line);  /* any but the last */
    void (*end)(struct dialogue *d, const struct at_error *error); /* NULL for OK */
};

/* Writes a command line. */
void dialogue_command(struct dialogue *d, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* Sets the status's error. */
void dialogue_complain(struct dialogue *d, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
