/* outgoing.h - AT+CMGS (TS 27.005 4.3). */
#pragma once
#include "northbound/modem/step.h"

const struct dialogue_step *modem_outgoing_step(struct dialogue *d);
void modem_outgoing_abandon(struct dialogue *d, const char *why);
