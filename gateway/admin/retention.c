#include "gateway/admin/retention.h"

#include "gateway/admin/mentions.h"
#include "gateway/numbering/pattern.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/service/deliver/subscriber.h"
#include "gateway/store/batches.h"
#include "gateway/store/erasure.h"
#include "gateway/store/leases.h"
#include "gateway/store/messages.h"

enum { ROWS_A_SWEEP = 500, ERASURE_TIMEOUT_MS = 10 * 60 * 1000 };

bool retention_sweep(struct service *service)
{
    struct store *store = service->store;
    const struct config_retention *keep = &service->config->retention;
    bool more = store_erase_texts(store, keep->text.ms, ROWS_A_SWEEP) == ROWS_A_SWEEP;
    more |= store_forget_deliveries(store, keep->text.ms, ROWS_A_SWEEP) == ROWS_A_SWEEP;
    more |= store_forget_messages(store, keep->messages.ms, ROWS_A_SWEEP) == ROWS_A_SWEEP;
    more |= store_forget_batches(store, keep->messages.ms, ROWS_A_SWEEP) == ROWS_A_SWEEP;
    more |= store_forget_audit(store, keep->audit.ms, ROWS_A_SWEEP) == ROWS_A_SWEEP;
    return more;
}

/* Unfinished messages are cancelled after they are erased, so that their webhooks and receipts
 * quote nothing. */
static int64_t erase_messages(struct service *service, const char *number)
{
    json_t *unfinished;
    int64_t count = store_erase_messages_about(service->store, number, &unfinished);
    for (size_t i = 0; i < json_array_size(unfinished); i++) {
        struct message message = MESSAGE_BLANK;
        const char *id = json_string_value(json_array_get(unfinished, i));
        if (store_lock_message(service->store, id, &message) && message.stage != STAGE_DONE)
            lifecycle_conclude(service, &message, CAUSE_CANCELLED);
        message_clear(&message);
    }
    json_decref(unfinished);
    return count;
}

/* Whoever asked never to be spoken to would not want that forgotten. */
static bool erase_record(struct service *service, const char *number)
{
    struct subscriber line, bare = subscriber_blank(number);
    bool known = subscriber_lock(service, number, &line);
    subscriber_delete(service, number);
    bare.protected = true;
    if (line.protected)
        subscriber_save(service, &bare);
    return known;
}

enum smc_err retention_erase_number(struct operation *op)
{
    struct service *service = op->service;
    char number[NUMBER_SIZE];
    const char *typed = fields_number(&op->fields, "number", FIELD_REQUIRED);
    enum smc_err err = fields_close(&op->fields);
    if (!err)
        err = pattern_parse_line(&service->config->dialplan, typed, "number", number, op->fault);
    if (err)
        return err;
    store_allow_ms(service->store, ERASURE_TIMEOUT_MS);
    json_int_t messages = erase_messages(service, number);
    messages += mentions_erase(service, number);
    json_int_t contacts = store_erase_contact(service->store, number);
    store_end_rest(service->store, number);
    store_erase_from_audit(service->store, number);
    op->result = json_pack("{sI sI sb}", "messages", messages, "contacts", contacts, "subscriber",
                           erase_record(service, number));
    op->summary = json_incref(op->result);
    return SMC_OK;
}
