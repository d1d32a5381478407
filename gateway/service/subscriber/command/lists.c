/* lists.c - the commands that manage distribution lists. */
#include "gateway/base/text.h"
#include "gateway/model/contact_list.h"
#include "gateway/service/subscriber/command/verbs.h"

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

enum smc_err order_find_list(struct order *order, size_t position, struct contact_list *out,
                             struct fault *fault)
{
    const char *key = order->command.lists[position].key;
    if (!store_find_list(order->service->store, order->line.number, key, out))
        return fault_set(fault, SMC_ERR_NOT_FOUND, NULL, "no such list");
    return SMC_OK;
}

static enum smc_err check_name_is_free(struct order *order, size_t position, struct fault *fault)
{
    struct contact_list rival;
    bool taken = order_find_list(order, position, &rival, NULL) == SMC_OK;
    contact_list_clear(&rival);
    return taken ? fault_set(fault, SMC_ERR_CONFLICT, NULL, "a list has that name") : SMC_OK;
}

/* A bare number also finds a fax, as in STI 27's own example of `modif`. */
static enum smc_err find_contact(const struct contact_list *list, struct contact wanted,
                                 size_t *position, struct fault *fault)
{
    *position = contact_position(list, &wanted);
    if (*position == list->count && wanted.medium == CHANNEL_NONE) {
        wanted.medium = CHANNEL_FAX;
        *position = contact_position(list, &wanted);
    }
    if (*position == list->count)
        return fault_set(fault, SMC_ERR_NOT_FOUND, NULL, "no such contact in the list");
    return SMC_OK;
}

static void remove_at(struct contact_list *list, size_t position)
{
    struct contact *gone = &list->contacts[position];
    memmove(gone, gone + 1, (--list->count - position) * sizeof *gone);
}

static enum smc_err add_contacts(struct contact_list *list, const struct contact_list *named,
                                 struct fault *fault)
{
    enum smc_err err = SMC_OK;
    for (size_t i = 0; i < named->count && !err; i++)
        err = contact_add(list, &named->contacts[i], fault);
    return err;
}

static enum smc_err remove_contacts(struct contact_list *list, const struct contact_list *named,
                                    struct fault *fault)
{
    for (size_t i = 0, position; i < named->count; i++) {
        enum smc_err err = find_contact(list, named->contacts[i], &position, fault);
        if (err)
            return err;
        remove_at(list, position);
    }
    return SMC_OK;
}

static enum smc_err change_contact(struct contact_list *list, const struct contact_list *named,
                                   struct fault *fault)
{
    size_t position, twin = contact_position(list, &named->contacts[1]);
    enum smc_err err = find_contact(list, named->contacts[0], &position, fault);
    if (err)
        return err;
    list->contacts[position] = named->contacts[1];
    if (twin < list->count && twin != position)
        remove_at(list, twin);
    return SMC_OK;
}

/* Saves the list unless there is an error, and clears it. */
static enum smc_err finish(struct order *order, struct contact_list *list, enum phrase phrase,
                           enum smc_err err)
{
    if (!err) {
        store_save_list(order->service->store, order->line.number, list);
        say_size(order, phrase, list->name.shown, list->count);
    }
    contact_list_clear(list);
    return err;
}

enum smc_err verb_create_list(struct order *order, struct fault *fault)
{
    if (store_count_lists(order->service->store, order->line.number) >= LISTS_MAX)
        return fault_set(fault, SMC_ERR_TOO_LONG, NULL, "a line has at most %d lists", LISTS_MAX);

    struct contact_list list = { .name = order->command.lists[0] };
    enum smc_err err = check_name_is_free(order, 0, fault);
    if (!err)
        err = add_contacts(&list, &order->command.named, fault);
    return finish(order, &list, PHRASE_LIST_CREATED, err);
}

enum smc_err verb_edit_list(struct order *order, struct fault *fault)
{
    const struct keyword_command *command = &order->command;
    struct contact_list list;
    enum smc_err err = order_find_list(order, 0, &list, fault);
    if (err)
        return err;
    if (command->verb == VERB_ADD_CONTACTS)
        err = add_contacts(&list, &command->named, fault);
    else if (command->verb == VERB_REMOVE_CONTACTS)
        err = remove_contacts(&list, &command->named, fault);
    else
        err = change_contact(&list, &command->named, fault);
    return finish(order, &list, PHRASE_LIST_CHANGED, err);
}

enum smc_err verb_rename_list(struct order *order, struct fault *fault)
{
    const struct list_name *new_name = &order->command.lists[1];
    struct contact_list list;
    enum smc_err err = order_find_list(order, 0, &list, fault);
    if (!err && !text_equal(list.name.key, new_name->key))
        err = check_name_is_free(order, 1, fault);
    if (!err) {
        ORDER_SAY(order, PHRASE_LIST_RENAMED, list.name.shown, new_name->shown);
        store_delete_list(order->service->store, order->line.number, list.name.key);
        list.name = *new_name;
        store_save_list(order->service->store, order->line.number, &list);
    }
    contact_list_clear(&list);
    return err;
}

enum smc_err verb_show_list(struct order *order, struct fault *fault)
{
    struct contact_list list;
    enum smc_err err = order_find_list(order, 0, &list, fault);
    if (err)
        return err;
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
    return SMC_OK;
}

enum smc_err verb_show_lists(struct order *order, struct fault *fault)
{
    (void)fault;
    struct store *store = order->service->store;
    const char *number = order->line.number, *comma = "";
    ORDER_SAY(order, store_count_lists(store, number) ? PHRASE_LISTS : PHRASE_NO_LISTS, NULL);
    struct sql_rows rows = store_list_lists(store, number);
    for (struct contact_list list; store_next_list(&rows, &list); comma = ",") {
        writer_format(&order->answer, "%s %s (%zu)", comma, list.name.shown, list.count);
        contact_list_clear(&list);
    }
    return SMC_OK;
}

enum smc_err verb_delete_list(struct order *order, struct fault *fault)
{
    const struct list_name *name = &order->command.lists[0];
    if (!store_delete_list(order->service->store, order->line.number, name->key))
        return fault_set(fault, SMC_ERR_NOT_FOUND, NULL, "no such list");
    ORDER_SAY(order, PHRASE_LIST_DELETED, name->shown);
    return SMC_OK;
}

enum smc_err verb_delete_lists(struct order *order, struct fault *fault)
{
    (void)fault;
    store_delete_lists(order->service->store, order->line.number);
    ORDER_SAY(order, PHRASE_LISTS_DELETED, NULL);
    return SMC_OK;
}
