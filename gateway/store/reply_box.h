/* reply_box.h - the box from which one line last wrote to another. */
#pragma once
#include "gateway/store/store.h"

/* BOX_NONE for the default box, and when `from` is not among the latest to have written. */
int store_last_box(struct store *store, const char *from, const char *to);
