/* protected_lines.h - the lines that must never be spoken to. */
#pragma once
#include <jansson.h>

#include "gateway/store/store.h"

/* [{"number", "subscribed"}] for those after `after`, which may be NULL, in order. */
json_t *store_list_protected(struct store *store, const char *after, size_t limit);
