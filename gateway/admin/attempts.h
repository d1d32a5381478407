/* attempts.h - the public form of a message's attempts. The TPDUs in their traces are decoded
 * here, when somebody looks, so that a call does not pay for it. */
#pragma once
#include "gateway/store/attempts.h"

json_t *attempts_json(struct store *store, const char *message_id, bool for_operator);
