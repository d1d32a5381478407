/* tenants.h - reading and writing tenants' records. */
#pragma once
#include "gateway/model/tenant.h"
#include "gateway/store/store.h"

/* In the order of their ids. The caller frees the array. */
/* Only those that have changed since that version of the directory; with -1, all. */
struct tenant *store_list_tenants(struct store *store, int64_t after_version, size_t *count);
/* Adds it with the default options. False when the name is taken. */
bool store_add_tenant(struct store *store, const char *name, struct tenant *out);
bool store_lock_tenant(struct store *store, int id, struct tenant *out);
void store_save_tenant(struct store *store, const struct tenant *tenant);
void store_save_prices(struct store *store, int id, const json_t *prices);
/* False while it has messages, usage, live keys, or anything else that refers to it. */
bool store_delete_tenant(struct store *store, int id);
