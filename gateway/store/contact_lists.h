/* contact_lists.h - reading and writing a line's distribution lists. */
#pragma once
#include "gateway/model/contact_list.h"
#include "gateway/store/store.h"

/* When there is none, returns false and an empty list. */
bool store_find_list(struct store *store, const char *number, const char *key,
                     struct contact_list *out);
void store_save_list(struct store *store, const char *number, const struct contact_list *list);
bool store_delete_list(struct store *store, const char *number, const char *key);
void store_delete_lists(struct store *store, const char *number);

/* Arrays in the order of the names: of {name, size}, and of {name, contacts}. */
json_t *store_summarise_lists(struct store *store, const char *number);
json_t *store_show_lists(struct store *store, const char *number);
