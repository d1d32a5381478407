/* stamps.h - keeping each line's used time stamps. Only the holder of its lease may change them. */
#pragma once
#include "gateway/model/stamps.h"
#include "gateway/store/store.h"

/* Those of each line. No line may stand twice. */
void store_find_stamps(struct store *store, const char *const *lines, size_t count,
                       struct stamps *out);
void store_save_stamps(struct store *store, const char *line, const struct stamps *stamps);
/* Those of the lines that have had no text for so long. Returns how many. */
size_t store_forget_stamps(struct store *store, int64_t age_ms, size_t limit);
