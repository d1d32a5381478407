/* providers.h - the accounts with HTTP providers, and what polling them has to remember. */
#pragma once
#include "gateway/provider/provider.h"
#include "gateway/store/store.h"

/* One by its name, or with NULL all of them. The caller clears each and frees the array. */
struct provider *store_list_providers(struct store *store, const struct config *config,
                                      const char *name, size_t *count);
void store_save_provider(struct store *store, const struct provider *provider);
void store_delete_provider(struct store *store, const char *name);
/* It never moves back. */
void store_advance_texts_since(struct store *store, const char *name, int64_t since_ms);
