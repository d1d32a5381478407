/* remedy.h - what a person can do about a failure, in a sentence. NULL when there is none to give.
 */
#pragma once
#include "gateway/sms/cause.h"

const char *remedy_for_cause(enum cause cause);
/* Several causes share a TP-ST, so this one is for a reader who has only the code. */
const char *remedy_for_status(uint8_t tp_st);
const char *remedy_for_fcs(uint8_t fcs);
