/* inbound.h - a call that a telephone makes to the centre. */
#pragma once
#include "channels/worker/worker.h"

/* Answers the call if it is to one of the centre's numbers, and otherwise refuses it. */
void inbound_offer(struct worker *worker, struct call *call, const struct call_numbers *numbers);
