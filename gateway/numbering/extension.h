/* extension.h - which short numbers are telephones inside a PBX, and so can be called. */
#pragma once
#include "gateway/config/config.h"

bool number_is_emergency(const struct config_dialplan *plan, const char *number);
/* Takes a stored number. An emergency number is never an extension. */
bool extension_is_callable(const struct config_dialplan *plan, const char *number);
/* The same, but any short number will do that is a subscriber's. */
bool extension_is_line(const struct config_dialplan *plan, const char *number, bool subscribed);
/* It fits dialplan.extensions or starts with two stars, and so is no carrier's short code. */
bool extension_is_certain(const struct config_dialplan *plan, const char *number);
/* A fixed number or a callable extension: what our lines take when no route says otherwise. */
bool number_is_on_lines(const struct config_dialplan *plan, const char *number);
/* For an entry of dialplan.extensions. */
bool extension_pattern_is_valid(const char *pattern);
