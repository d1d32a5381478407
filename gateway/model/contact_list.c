#include "gateway/model/contact_list.h"

#include <stdlib.h>

#include "gateway/base/memory.h"

void contact_list_append(struct contact_list *list, const struct contact *contact)
{
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 4;
        list->contacts = memory_resize(list->contacts, list->capacity, sizeof *list->contacts);
    }
    list->contacts[list->count++] = *contact;
}

void contact_list_clear(struct contact_list *list)
{
    free(list->contacts);
    *list = (struct contact_list){ 0 };
}

size_t contact_position(const struct contact_list *list, const struct contact *contact)
{
    size_t position = 0;
    while (position < list->count && contact_compare(&list->contacts[position], contact) != 0)
        position++;
    return position;
}

enum smc_err contact_add(struct contact_list *list, const struct contact *contact,
                         struct fault *fault)
{
    if (contact_position(list, contact) < list->count)
        return SMC_OK;
    if (list->count >= LIST_CONTACTS_MAX)
        return fault_set(fault, SMC_ERR_TOO_LONG, "contacts", "a list holds at most %d contacts",
                         LIST_CONTACTS_MAX);
    contact_list_append(list, contact);
    return SMC_OK;
}

json_t *contact_list_to_json(const struct contact_list *list)
{
    json_t *contacts = json_array();
    for (size_t i = 0; i < list->count; i++)
        json_array_append_new(contacts, contact_to_json(&list->contacts[i]));
    return contacts;
}
