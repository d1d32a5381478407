/* send.c - the commands that send a text: to lists, a mailbox, a fax, or a number with AR. */
#include <stdlib.h>

#include "gateway/model/contact_list.h"
#include "gateway/model/queue_name.h"
#include "gateway/service/accept/accept.h"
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

static enum smc_err gather_contacts(struct order *order, size_t parts, struct fault *fault)
{
    struct contact_list *all = &order->command.named;
    for (size_t i = 0; i < order->command.list_count; i++) {
        struct contact_list list;
        enum smc_err err = order_find_list(order, i, &list, fault);
        if (err)
            return err;
        for (size_t k = 0; k < list.count; k++)
            contact_list_append(all, &list.contacts[k]);
        contact_list_clear(&list);
        if (is_too_many(all->count, parts) || i + 1 == order->command.list_count)
            drop_repeats(all);
        if (is_too_many(all->count, parts))
            return fault_set(fault, SMC_ERR_TOO_LONG, NULL, "too many copies for one command");
    }
    return all->count ? SMC_OK : fault_set(fault, SMC_ERR_INVALID, NULL, "the lists are empty");
}

static bool take_wish(struct service *service, struct message *message)
{
    if (message->report_wish == REPORT_NEVER)
        return false;
    message->report_wish = REPORT_NEVER;
    store_rewrite_message(service->store, message);
    return true;
}

/* A telephone that sets TP-SRR on a command wants a report on the text that it sends. So the
 * request moves from the command, or from its parts, to the copies. */
static bool take_wishes(struct service *service, struct message *message)
{
    char queue[QUEUE_SIZE];
    bool wished = take_wish(service, message);
    queue_name_for_followers(queue, message->id);
    struct messages parts = store_take_queued(service->store, queue, INT32_MAX);
    for (size_t i = 0; i < parts.count; i++)
        wished |= take_wish(service, &parts.items[i]);
    messages_clear(&parts);
    return wished;
}

static void send_copies(struct order *order, const struct body *body)
{
    const struct keyword_command *command = &order->command;
    bool report = take_wishes(order->service, order->message) || command->wants_report;
    struct message model = *order->message;
    model.body = *body;
    for (size_t i = 0; i < command->named.count; i++) {
        struct message copy = derived_copy(&model, &command->named.contacts[i]);
        copy.report_wish = report ? REPORT_ALWAYS : REPORT_NEVER;
        derived_send(order->service, &order->line, &copy);
        message_clear(&copy);
    }
}

enum smc_err verb_send(struct order *order, struct fault *fault)
{
    struct reader text = order->command.text;
    struct body body = { 0 };
    const struct body_options options = { .reference = message_next_reference() };
    enum smc_err err = body_from_text(&body, (const char *)text.next, text.left, &options, fault);
    if (!err)
        err = gather_contacts(order, body.count, fault);
    if (!err)
        send_copies(order, &body);
    body_free(&body);
    return err;
}
