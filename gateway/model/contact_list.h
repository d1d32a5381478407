/* contact_list.h - a subscriber's distribution list (STI 27 2.1). */
#pragma once
#include "gateway/model/contact.h"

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
/* Its contacts, as an array. */
json_t *contact_list_to_json(const struct contact_list *list);
/* list->count when it is not there. */
size_t contact_position(const struct contact_list *list, const struct contact *contact);
/* Does nothing if it is there already, and refuses to pass LIST_CONTACTS_MAX. */
enum smc_err contact_add(struct contact_list *list, const struct contact *contact,
                         struct fault *fault);
