/* dialogue.h - all that is said to one GSM modem, in PDU mode (TS 27.005): setting it up, watching
 * its network, sending, and emptying its memory.
 *
 * It has no I/O, clock or heap. Bytes and the time come in, and callbacks go out. A callback may
 * call dialogue_send, dialogue_release and dialogue_answer_pin, which only take note: the dialogue
 * acts in dialogue_feed and dialogue_advance. Arguments are borrowed. */
#pragma once
#include "northbound/modem/dialogue_state.h"

void dialogue_start(struct dialogue *d, const struct config_modem *settings,
                    const struct dialogue_ops *ops, void *arg, int64_t now_ms);
void dialogue_feed(struct dialogue *d, struct reader input, int64_t now_ms);
/* Does what is due, and returns the time at which to call it again. */
int64_t dialogue_advance(struct dialogue *d, int64_t now_ms);
/* The line is gone. A PDU that is in hand gets its `sent`. */
void dialogue_end(struct dialogue *d, const char *why);

/* One at a time. */
void dialogue_send(struct dialogue *d, const uint8_t *tpdu, size_t len);
/* A stored arrival is deleted if it was committed, and otherwise read again soon. */
void dialogue_release(struct dialogue *d, unsigned ticket, bool committed);
void dialogue_answer_pin(struct dialogue *d, bool may_try);
