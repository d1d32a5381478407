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
/* Fills in a template such as centre.calling_number. */
void access_calling_number(const char *template, int box, char out[NUMBER_SIZE]);
/* The name of the speech or fax setting whose number a telephone's modem would answer, or NULL. */
const char *access_clashing_setting(const struct config *config);
