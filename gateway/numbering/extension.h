/* extension.h - which short numbers are telephones inside a PBX, and so can be called. */
#pragma once
#include "gateway/config/config.h"

/* Takes a stored number. An emergency number is never an extension. */
bool extension_is_callable(const struct config_dialplan *plan, const char *number);
/* For an entry of dialplan.extensions. */
bool extension_pattern_is_valid(const char *pattern);
