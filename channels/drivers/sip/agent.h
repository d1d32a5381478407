/* agent.h - the process's one signalling thread, which runs libre's loop for every SIP port. Only
 * notes go in and out. These functions are for the event loop's thread. */
#pragma once
#include "channels/drivers/sip/mail.h"

/* The thread runs from the first hold to the last release. 0 or an errno. */
int sip_agent_hold(void);
void sip_agent_release(void);
/* The order's recipient gets it on the thread. */
void sip_agent_post(const struct sip_note *order);
