/* contact_lists.h - a line's distribution lists (STI 27 2.1). */
#pragma once
#include "gateway/model/contact.h"
#include "gateway/store/store.h"

enum { LIST_NAME_CHARACTERS_MAX = 12, LIST_CONTACTS_MAX = 500, LISTS_MAX = 100 };

struct list_name {
    char shown[4 * LIST_NAME_CHARACTERS_MAX + 1];
    char key[128]; /* what two spellings of one name have in common */
};

struct contact_list { /* it owns contacts; a zeroed one is empty */
    struct list_name name;
    struct contact *contacts;
    size_t count, capacity;
};

void contact_list_append(struct contact_list *list, const struct contact *contact);
void contact_list_clear(struct contact_list *list);

/* When there is none, returns false and an empty list. */
bool store_find_list(struct store *store, const char *number, const char *key,
                     struct contact_list *out);
void store_save_list(struct store *store, const char *number, const struct contact_list *list);
bool store_delete_list(struct store *store, const char *number, const char *key);
void store_delete_lists(struct store *store, const char *number);

/* Arrays in the order of the names: of {name, size}, and of {name, contacts}. */
json_t *store_summarise_lists(struct store *store, const char *number);
json_t *store_show_lists(struct store *store, const char *number);
