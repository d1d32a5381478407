/* menus.h - tenants' on-demand services, by service code. */
#pragma once
#include <jansson.h>

#include "gateway/store/store.h"

/* The definition, or NULL. */
json_t *store_find_menu(struct store *store, uint32_t code, int *tenant_id);
/* False when the code is another tenant's. */
bool store_save_menu(struct store *store, uint32_t code, int tenant_id, const char *title,
                     bool listed, const json_t *definition);
bool store_delete_menu(struct store *store, uint32_t code, int tenant_id);
/* The tenant's, other than that one. */
int64_t store_count_other_menus(struct store *store, uint32_t code, int tenant_id);

/* These give arrays of {code, title...}, by code. */
json_t *store_list_menus(struct store *store, int tenant_id);
/* What callers are offered, of every tenant that is not suspended. */
json_t *store_list_offered_menus(struct store *store, uint32_t after, size_t limit);
