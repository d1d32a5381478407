/* audience.h - whether a message is meant for a person, by its TP-PID, TP-DCS and header.
 * docs/reference/messages.md has the table. */
#pragma once
#include "gateway/sms/body.h"

/* True for what only the terminal may act on. It must never be shown, spoken, printed or mailed,
 * so it can travel only where the whole TPDU does. */
bool audience_is_terminal(uint8_t pid, const struct body *body);
