/* diagnosis.h - says in plain words how far a test call got, and what to change. It reads the API's
 * answers, and has no I/O. Each function appends {"check", "ok", "found", "advice"} to `findings`.
 */
#pragma once
#include <jansson.h>
#include <stdbool.h>

/* `line` is the subscriber's record, or NULL. False when a call would be of no use. */
bool diagnose_record(json_t *findings, const char *number, const json_t *line);
/* `login` is what GET .../sip-credentials gives. False likewise. */
bool diagnose_registration(json_t *findings, const json_t *login);
void diagnose_attempt(json_t *findings, const json_t *line, const json_t *attempt);
/* For a message that has ended, or still waits, with no attempt. */
void diagnose_no_call(json_t *findings, const json_t *message);
