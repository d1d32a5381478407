/* inbox.h - takes texts and reports out of the modem's memories.
 *
 * What has been read is held until the host has committed it, and is then deleted. Nothing more
 * is read while anything is held, so an index always means the message that was read there, even
 * on a modem whose memories overlap. */
#pragma once
#include "northbound/modem/step.h"

const struct dialogue_step *modem_inbox_step(struct dialogue *d);
/* True when the line was an indication, or the PDU that followed one. */
bool modem_inbox_notice(struct dialogue *d, const struct at_line *line);
void modem_inbox_release(struct dialogue *d, unsigned ticket, bool committed);
