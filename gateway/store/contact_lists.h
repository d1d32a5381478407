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

size_t store_count_lists(struct store *store, const char *number);
/* In the order of their names. Each that is taken is the caller's to clear. */
struct sql_rows store_list_lists(struct store *store, const char *number);
bool store_next_list(struct sql_rows *row, struct contact_list *out);
