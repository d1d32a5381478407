/* dialler.h - the calls that telephones make. A telephone sends its texts in order, one to a
 * call, and telephones take turns at the free lines. */
#pragma once
#include "channels/sim/exchange.h"

enum { DIALLER_QUEUE_MAX = 1000 }; /* texts waiting at one telephone */

/* Takes the submission, whose `done` is set. On a fault it is freed, and `done` is not called. */
enum smc_err dialler_send(struct phone *phone, struct submission *submission, struct fault *fault);

/* The call for the telephone's first submission is over. */
void dialler_call_ended(struct phone *phone, enum call_cause cause, bool connected);
/* The telephone may be free to call now. */
void dialler_consider(struct phone *phone);
void dialler_use_free_lines(struct exchange *exchange);
/* Ends what waits at a telephone that is not in a call. */
void dialler_abandon(struct phone *phone);
/* The call waits for its user's answer, and is hung up if that does not come. */
void dialler_await_user(struct submission *submission);
