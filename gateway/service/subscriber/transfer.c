#include "gateway/service/subscriber/transfer.h"

#include "gateway/base/text.h"
#include "gateway/model/permission.h"
#include "gateway/service/accept/boxes.h"
#include "gateway/service/deliver/derived.h"
#include "gateway/service/deliver/event.h"
#include "gateway/service/deliver/step.h"

enum { CHAIN_MAX = 64 };

static bool goes_to_a_telephone(const struct contact *transfer)
{
    return *transfer->address && transfer->medium == CHANNEL_NONE;
}

enum smc_err transfer_check(struct service *service, struct subscriber *line, struct fault *fault)
{
    boxes_split_contact(service, &line->transfer);
    struct contact next = line->transfer;
    const struct tenant *tenant = directory_tenant(&service->directory, line->tenant_id);
    if (tenant && *next.address &&
        permission_check_destination(service->config, tenant, next.address, NULL) != SMC_OK)
        return fault_set(fault, SMC_ERR_FORBIDDEN, "transfer",
                         "that destination is closed to the line's tenant");
    /* Or two lines could each be sent to the other at the same moment. */
    if (goes_to_a_telephone(&next))
        store_lock(service->store, "transfers");
    for (int hop = 0; goes_to_a_telephone(&next); hop++) {
        struct subscriber further;
        if (text_equal(next.address, line->number))
            return fault_set(fault, SMC_ERR_INVALID, "transfer", "it would lead back to this line");
        if (hop == CHAIN_MAX)
            return fault_set(fault, SMC_ERR_INVALID, "transfer",
                             "it would begin a chain of more than %d transfers", CHAIN_MAX);
        store_find_subscriber(service->store, next.address, &further);
        next = further.transfer;
    }
    return SMC_OK;
}

void transfer_start(struct service *service, const struct subscriber *line, struct message *message)
{
    struct message copy = derived_copy(message, &line->transfer);
    /* What the sender kept from being spoken is not spoken on another line either. */
    if (message->medium == CHANNEL_TEXT && goes_to_a_telephone(&line->transfer))
        copy.medium = CHANNEL_TEXT;
    /* Its author's quiet hours follow it, except to a mailbox, which has no time zone. */
    int author_id = tenant_id_of_author(message);
    if (author_id && copy.medium != CHANNEL_MAIL)
        message_set_extra(&copy, EXTRA_AUTHOR, json_integer(author_id));
    copy.transfers = message->transfers + 1;
    derived_send(service, line, &copy);
    step_follow(service, message, EVENT_TRANSFER, copy.id);
    event_publish(service, message);
    message_clear(&copy);
}
