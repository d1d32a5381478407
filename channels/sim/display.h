/* display.h - a message or a status report as a telephone shows it: an item for its inbox. */
#pragma once
#include <jansson.h>

#include "channels/link/link.h"

/* The box is the message's own. */
json_t *display_message(const struct link_message *message);
/* For the protocols that have no TPDUs, and so no parts, codings or reports. */
json_t *display_plain_text(const struct link_message *message);
