/* modems.h - the modems' daily counts, and the PINs that have been tried. */
#pragma once
#include "gateway/store/store.h"

/* Returns that day's count, which is now at least `parts`. */
int store_raise_modem_parts(struct store *store, const char *name, int64_t day, int parts);
/* False when it is the PIN that was already there. "" stands for none. */
bool store_replace_tried_pin(struct store *store, const char *name, const char *pin);
