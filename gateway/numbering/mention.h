/* mention.h - finds a telephone number inside a text, however it was written there. */
#pragma once
#include "gateway/base/reader.h"
#include "gateway/numbering/dialplan.h"

/* `number` is in the stored form. The text is UTF-8, and may use full-width digits. */
bool mention_found(const struct config_dialplan *plan, struct reader text, const char *number);
