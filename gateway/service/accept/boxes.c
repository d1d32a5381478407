#include "gateway/service/accept/boxes.h"

#include "gateway/base/text.h"
#include "gateway/numbering/extension.h"
#include "gateway/store/reply_box.h"
#include "gateway/store/subscribers.h"

enum { EXTENSION_WITH_BOX_MIN = 3 };

static bool wants_a_box(enum channel medium, int box)
{
    return box == BOX_NONE && medium != CHANNEL_FAX && medium != CHANNEL_MAIL;
}

static bool is_known(struct service *service, const char *number)
{
    const struct config_dialplan *plan = &service->config->dialplan;
    const struct route *route = directory_route(&service->directory, number);
    struct subscriber line;
    return (route && (route->exact || route->kind == ROUTE_INBOX)) ||
           text_equal(number, contact_centre_number(service->config).text) ||
           (plan->extensions.count && extension_is_callable(plan, number)) ||
           store_find_subscriber(service->store, number, &line);
}

static void split(struct service *service, enum channel medium, char *number, int *box)
{
    size_t len = strlen(number);
    if (!wants_a_box(medium, *box) || *number == '+' || len < EXTENSION_WITH_BOX_MIN ||
        dialplan_kind(&service->config->dialplan, number) != NUMBER_SHORT)
        return;
    char extension[NUMBER_SIZE];
    struct subscriber line;
    text_copy(extension, len, number);
    if (is_known(service, number) || !store_find_subscriber(service->store, extension, &line) ||
        !line.subscribed)
        return;
    *box = number[len - 1] - '0';
    number[len - 1] = '\0';
}

void boxes_split_extension(struct service *service, struct message *message)
{
    split(service, message->medium, message->recipient, &message->recipient_box);
}

void boxes_split_contact(struct service *service, struct contact *contact)
{
    split(service, contact->medium, contact->address, &contact->box);
}

/* An application is given the box in a field, and names it in the same way. */
void boxes_follow_reply(struct service *service, struct message *message)
{
    const struct config_dialplan *plan = &service->config->dialplan;
    if (message->origin != ORIGIN_LINE || !wants_a_box(message->medium, message->recipient_box))
        return;
    enum number_kind kind = dialplan_kind(plan, message->recipient);
    if ((kind == NUMBER_FIXED || kind == NUMBER_SHORT || kind == NUMBER_FOREIGN) &&
        !dialplan_shows_box(plan, message->recipient))
        message->recipient_box =
            store_last_box(service->store, message->recipient, message->sender);
}
