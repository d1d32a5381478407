/* lists.c - the commands that manage distribution lists. */
#include <stdlib.h>

#include "gateway/base/text.h"
#include "gateway/model/contact_list.h"
#include "gateway/service/subscriber/command/verbs.h"
#include "gateway/service/subscriber/command/words.h"

/* A listing stops after the contact that passes this, and so fits BODY_PARTS_MAX parts of UCS-2. */
enum { LISTING_BYTES_MAX = 16000 };

static void say_size(struct order *order, enum phrase phrase, const char *name, size_t size)
{
    char count[24];
    TEXT_FORMAT(count, "%zu", size);
    if (name)
        ORDER_SAY(order, phrase, name, count);
    else
        ORDER_SAY(order, phrase, count);
}

/* A name that was typed in full width also finds the list that was named in ASCII. */
bool order_find_list(struct order *order, size_t position, struct contact_list *out)
{
    const struct list_name *name = &order->command.lists[position];
    struct store *store = order->service->store;
    char *narrow = word_narrow(name->key);
    bool found = store_find_list(store, order->line.number, name->key, out) ||
                 store_find_list(store, order->line.number, narrow, out);
    free(narrow);
    return found || command_refuse(&order->command, PHRASE_WRONG_NO_LIST, name->shown);
}

static bool check_name_is_free(struct order *order, size_t position)
{
    struct contact_list rival;
    bool is_free = !order_find_list(order, position, &rival) ||
                   command_refuse(&order->command, PHRASE_WRONG_NAME_TAKEN, rival.name.shown);
    contact_list_clear(&rival);
    return is_free;
}

/* A bare number also finds whatever is spelt like it: a fax, as in STI 27's own example of `modif`,
 * or the box of an extension that has since come or gone. */
static bool find_contact(struct order *order, const struct contact_list *list,
                         struct contact wanted, size_t *position)
{
    const struct config *config = order->service->config;
    char typed[CONTACT_TEXT_SIZE], listed[CONTACT_TEXT_SIZE];
    contact_spell(config, &wanted, typed);
    *position = contact_position(list, &wanted);
    for (size_t i = 0; *position == list->count && i < list->count; i++)
        if (wanted.medium == CHANNEL_NONE &&
            text_equal(typed, contact_spell(config, &list->contacts[i], listed)))
            *position = i;
    return *position < list->count ||
           command_refuse(&order->command, PHRASE_WRONG_NO_CONTACT, typed);
}

static void remove_at(struct contact_list *list, size_t position)
{
    struct contact *gone = &list->contacts[position];
    memmove(gone, gone + 1, (--list->count - position) * sizeof *gone);
}

static bool add_contacts(struct order *order, struct contact_list *list)
{
    const struct contact_list *named = &order->command.named;
    for (size_t i = 0; i < named->count; i++)
        if (contact_add(list, &named->contacts[i], NULL) != SMC_OK)
            return command_refuse_over(&order->command, PHRASE_WRONG_LIST_FULL, LIST_CONTACTS_MAX);
    return true;
}

static bool remove_contacts(struct order *order, struct contact_list *list)
{
    const struct contact_list *named = &order->command.named;
    for (size_t i = 0, position; i < named->count; i++) {
        if (!find_contact(order, list, named->contacts[i], &position))
            return false;
        remove_at(list, position);
    }
    return true;
}

static bool change_contact(struct order *order, struct contact_list *list)
{
    const struct contact_list *named = &order->command.named;
    size_t position, twin = contact_position(list, &named->contacts[1]);
    if (!find_contact(order, list, named->contacts[0], &position))
        return false;
    list->contacts[position] = named->contacts[1];
    if (twin < list->count && twin != position)
        remove_at(list, twin);
    return true;
}

/* Saves the list if all went well, and clears it. */
static bool finish(struct order *order, struct contact_list *list, enum phrase phrase, bool ok)
{
    if (ok) {
        store_save_list(order->service->store, order->line.number, list);
        say_size(order, phrase, list->name.shown, list->count);
    }
    contact_list_clear(list);
    return ok;
}

bool verb_create_list(struct order *order)
{
    if (store_count_lists(order->service->store, order->line.number) >= LISTS_MAX)
        return command_refuse_over(&order->command, PHRASE_WRONG_LISTS_FULL, LISTS_MAX);
    struct contact_list list = { .name = order->command.lists[0] };
    bool ok = check_name_is_free(order, 0) && add_contacts(order, &list);
    return finish(order, &list, PHRASE_LIST_CREATED, ok);
}

bool verb_edit_list(struct order *order)
{
    enum verb verb = order->command.verb;
    struct contact_list list;
    if (!order_find_list(order, 0, &list))
        return false;
    bool ok = verb == VERB_ADD_CONTACTS      ? add_contacts(order, &list)
              : verb == VERB_REMOVE_CONTACTS ? remove_contacts(order, &list)
                                             : change_contact(order, &list);
    return finish(order, &list, PHRASE_LIST_CHANGED, ok);
}

bool verb_rename_list(struct order *order)
{
    const struct list_name *new_name = &order->command.lists[1];
    struct contact_list list;
    bool ok = order_find_list(order, 0, &list) &&
              (text_equal(list.name.key, new_name->key) || check_name_is_free(order, 1));
    if (ok) {
        ORDER_SAY(order, PHRASE_LIST_RENAMED, list.name.shown, new_name->shown);
        store_delete_list(order->service->store, order->line.number, list.name.key);
        list.name = *new_name;
        store_save_list(order->service->store, order->line.number, &list);
    }
    contact_list_clear(&list);
    return ok;
}

bool verb_show_list(struct order *order)
{
    struct contact_list list;
    if (!order_find_list(order, 0, &list))
        return false;
    say_size(order, PHRASE_LIST_CONTENT, list.name.shown, list.count);
    size_t shown = 0;
    for (; shown < list.count && order->answer.len < LISTING_BYTES_MAX; shown++) {
        writer_text(&order->answer, shown ? ", " : " ");
        contact_write(order->service->config, order->language, &list.contacts[shown],
                      &order->answer);
    }
    if (shown < list.count)
        say_size(order, PHRASE_MORE, NULL, list.count - shown);
    contact_list_clear(&list);
    return true;
}

bool verb_show_lists(struct order *order)
{
    struct store *store = order->service->store;
    const char *number = order->line.number, *comma = "";
    ORDER_SAY(order, store_count_lists(store, number) ? PHRASE_LISTS : PHRASE_NO_LISTS, NULL);
    struct sql_rows rows = store_list_lists(store, number);
    for (struct contact_list list; store_next_list(&rows, &list); comma = ",") {
        writer_format(&order->answer, "%s %s (%zu)", comma, list.name.shown, list.count);
        contact_list_clear(&list);
    }
    return true;
}

bool verb_delete_list(struct order *order)
{
    struct contact_list list;
    if (!order_find_list(order, 0, &list))
        return false;
    store_delete_list(order->service->store, order->line.number, list.name.key);
    ORDER_SAY(order, PHRASE_LIST_DELETED, order->command.lists[0].shown);
    contact_list_clear(&list);
    return true;
}

bool verb_delete_lists(struct order *order)
{
    store_delete_lists(order->service->store, order->line.number);
    ORDER_SAY(order, PHRASE_LISTS_DELETED, NULL);
    return true;
}
