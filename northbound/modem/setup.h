/* setup.h - the commands that prepare a modem, and the check of its SIM and network that is
 * repeated from then on. */
#pragma once
#include "northbound/modem/step.h"

/* These two set d->next. */
void modem_setup_begin(struct dialogue *d, int64_t after_ms);
void modem_setup_check(struct dialogue *d, int64_t after_ms);
/* The setup's or the check's step, if one is due. */
const struct dialogue_step *modem_setup_step(struct dialogue *d);
void modem_setup_notice(struct dialogue *d, const struct at_line *line);
/* What has been learnt of a memory by listing it. */
void modem_setup_note_clogged(struct dialogue *d, int memory, bool clogged);
void modem_setup_answer_pin(struct dialogue *d, bool may_try);
