/* access.h - the centre's own numbers: which one a telephone dialled, and which we present. */
#pragma once
#include "gateway/numbering/dialplan.h"

struct access {
    const char *protocol;
    const char *tenant;
    int box; /* the caller's; BOX_NONE for the default one */
};

/* False when the number is not ours. The strings are the config's. */
bool access_find(const struct config *config, const char *called, struct access *out);
/* A telephone takes any call from centre.calling_number for a text, so speech and faxes must come
 * from other numbers. Returns the name of a setting that breaks this rule, or NULL. */
const char *access_clashing_setting(const struct config *config);
