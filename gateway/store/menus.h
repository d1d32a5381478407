/* menus.h - tenants' on-demand services, by service code. */
#pragma once
#include <jansson.h>

#include "gateway/store/store.h"

struct menu_entry {
    uint32_t code;
    const char *title;
    bool listed;
};

/* The document that the tenant wrote, which menu_read checks, or NULL. */
json_t *store_find_menu(struct store *store, uint32_t code, int *tenant_id);
/* False when the code is another tenant's. */
bool store_save_menu(struct store *store, int tenant_id, const struct menu_entry *entry,
                     const json_t *definition);
bool store_delete_menu(struct store *store, uint32_t code, int tenant_id);
/* How many the tenant has under other codes. */
int64_t store_count_other_menus(struct store *store, uint32_t code, int tenant_id);

/* Both are in the order of the codes. */
struct sql_rows store_list_menus(struct store *store, int tenant_id);
/* What callers are offered, of every tenant that is not suspended. */
struct sql_rows store_list_offered_menus(struct store *store, uint32_t after, size_t limit);
bool store_next_menu(struct sql_rows *rows, struct menu_entry *out);
