#include "gateway/admin/mentions.h"

#include "gateway/base/text.h"
#include "gateway/model/contact.h"
#include "gateway/numbering/mention.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/store/erasure.h"
#include "gateway/store/messages.h"

enum { TEXTS_A_PAGE = 500 };

static bool mentions(const struct config *config, const struct message *message, const char *number)
{
    struct writer text = { 0 };
    bool found = body_text(&message->body, &text) &&
                 mention_found(&config->dialplan, (struct reader){ text.bytes, text.len }, number);
    writer_free(&text);
    return found;
}

static void erase(struct service *service, const char *id)
{
    struct message message = MESSAGE_BLANK;
    store_erase_text(service->store, id);
    if (store_lock_message(service->store, id, &message) && message.stage != STAGE_DONE)
        lifecycle_conclude(service, &message, CAUSE_CANCELLED);
    message_clear(&message);
}

int64_t mentions_erase(struct service *service, const char *number)
{
    struct number commands = contact_centre_number(service->config);
    char after_id[UUID_SIZE] = "";
    int64_t erased = 0;
    for (bool more = true; more;) {
        struct messages page =
            store_list_command_texts(service->store, commands.text, after_id, TEXTS_A_PAGE);
        for (size_t i = 0; i < page.count; i++) {
            TEXT_COPY(after_id, page.items[i].id);
            if (!mentions(service->config, &page.items[i], number))
                continue;
            erase(service, after_id);
            erased++;
        }
        more = page.count == TEXTS_A_PAGE;
        messages_clear(&page);
    }
    /* The number may be cut between two parts, so that neither holds all of it. */
    if (erased)
        store_erase_orphan_parts(service->store, commands.text);
    return erased;
}
