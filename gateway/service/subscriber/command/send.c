/* send.c - the commands that send a text: to lists, a mailbox, a fax, or a number with AR. */
#include <stdlib.h>

#include "gateway/model/contact_list.h"
#include "gateway/model/queue_name.h"
#include "gateway/service/accept/accept.h"
#include "gateway/service/accept/opt_words.h"
#include "gateway/service/deliver/derived.h"
#include "gateway/service/subscriber/command/verbs.h"
#include "gateway/store/messages.h"
#include "gateway/store/queues.h"

/* What can be stored well within a telephone's wait for its ACK. */
enum { COPIES_MAX = 5000, PARTS_IN_ALL_MAX = 100000 };

static int compare(const void *a, const void *b)
{
    return contact_compare(a, b);
}

static void drop_repeats(struct contact_list *all)
{
    size_t kept = 0;
    if (all->count > 1)
        qsort(all->contacts, all->count, sizeof *all->contacts, compare);
    for (size_t i = 0; i < all->count; i++)
        if (kept == 0 || contact_compare(&all->contacts[kept - 1], &all->contacts[i]) != 0)
            all->contacts[kept++] = all->contacts[i];
    all->count = kept;
}

static bool is_too_many(size_t copies, size_t parts)
{
    return copies > COPIES_MAX || copies * parts > PARTS_IN_ALL_MAX;
}

/* A line and its default box are one recipient. */
static void append_contacts(const struct config *config, struct contact_list *all,
                            const struct contact_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        struct contact contact = list->contacts[i];
        if (contact.box == config->centre.default_box)
            contact.box = BOX_NONE;
        contact_list_append(all, &contact);
    }
}

static bool gather_contacts(struct order *order, size_t parts)
{
    struct contact_list *all = &order->command.named;
    for (size_t i = 0; i < order->command.list_count; i++) {
        struct contact_list list;
        if (!order_find_list(order, i, &list))
            return false;
        append_contacts(order->service->config, all, &list);
        contact_list_clear(&list);
        if (is_too_many(all->count, parts) || i + 1 == order->command.list_count)
            drop_repeats(all);
        if (is_too_many(all->count, parts))
            return command_refuse(&order->command, PHRASE_WRONG_COPIES, NULL);
    }
    return all->count > 0 || command_refuse(&order->command, PHRASE_WRONG_LIST_EMPTY, NULL);
}

static bool take_wish(struct service *service, struct message *message)
{
    if (message->report_wish == REPORT_NEVER)
        return false;
    message->report_wish = REPORT_NEVER;
    store_rewrite_message(service->store, message);
    return true;
}

bool order_take_report_wishes(struct order *order)
{
    struct service *service = order->service;
    struct message *message = order->message;
    char queue[QUEUE_SIZE];
    bool wished = take_wish(service, message);
    queue_name_for_followers(queue, message->id);
    struct messages parts = store_take_queued(service->store, queue, INT32_MAX);
    for (size_t i = 0; i < parts.count; i++)
        wished |= take_wish(service, &parts.items[i]);
    messages_clear(&parts);
    return wished;
}

/* Nothing may keep a recipient from opting out. */
static void send_copy(struct order *order, struct message *copy)
{
    struct opt_word word = opt_words_read(order->service, copy);
    if (word.tenant && word.keyword == KEYWORD_OPT_OUT)
        derived_send_free(order->service, &order->line, copy);
    else
        derived_send(order->service, &order->line, copy);
    if (copy->cause == CAUSE_NONE)
        opt_words_obey(order->service, word, copy);
}

/* A telephone that sets TP-SRR on a command wants a report on the text that it sends. So the
 * request moves from the command, or from its parts, to the copies. */
static void send_copies(struct order *order, const struct body *body)
{
    const struct keyword_command *command = &order->command;
    bool report = order_take_report_wishes(order) || command->wants_report;
    struct message model = *order->message;
    model.body = *body;
    for (size_t i = 0; i < command->named.count; i++) {
        struct message copy = derived_copy(&model, &command->named.contacts[i]);
        copy.report_wish = report ? REPORT_ALWAYS : REPORT_NEVER;
        send_copy(order, &copy);
        message_clear(&copy);
    }
}

bool verb_send(struct order *order)
{
    struct reader text = order->command.text;
    struct body body = { 0 };
    const struct body_options options = { .reference = message_next_reference() };
    bool ok = body_from_text(&body, (const char *)text.next, text.left, &options, NULL) == SMC_OK
                  ? gather_contacts(order, body.count)
                  : command_refuse(&order->command, PHRASE_WRONG_LENGTH, NULL);
    if (ok)
        send_copies(order, &body);
    body_free(&body);
    return ok;
}
