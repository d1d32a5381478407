#include "gateway/service/deliver/receipt_matching.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

#include "gateway/base/json_member.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/model/queue_name.h"
#include "gateway/service/deliver/event.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/store/messages.h"
#include "gateway/store/smpp_messages.h"

enum { RECEIPTS_A_SWEEP = 256, ROWS_FORGOTTEN_A_SWEEP = 2000 };
static const char REMOTE_IDS[] = "remote_ids";

/* Peers pad an id and change its case between the response and the receipt. */
static json_t *key_of_id(const char *id)
{
    char key[REMOTE_ID_SIZE];
    while (id[0] == '0' && id[1])
        id++;
    TEXT_COPY(key, id);
    for (char *c = key; *c; c++)
        *c = (char)(isgraph((unsigned char)*c) ? tolower((unsigned char)*c) : '?');
    return json_string(key);
}

static json_t *key_of_reference(int reference)
{
    return json_sprintf("reference %d", reference);
}

/* NULL unless the id is a number in that base. */
static json_t *key_in_other_base(const char *id, int base)
{
    char *end;
    errno = 0;
    unsigned long long number = strtoull(id, &end, base);
    if (errno || *end || !isxdigit((unsigned char)*id))
        return NULL;
    return base == 10 ? json_sprintf("%llx", number) : json_sprintf("%llu", number);
}

void receipt_matching_trace_part(json_t **trace, const char *remote_id, int reference)
{
    if (!*trace)
        *trace = json_pack("{s[]}", REMOTE_IDS);
    json_array_append_new(json_object_get(*trace, REMOTE_IDS),
                          *remote_id ? key_of_id(remote_id) : key_of_reference(reference));
}

static int64_t end_of_wait_ms(const struct service *service, const struct message *message)
{
    return message->expires_ms + service->config->smpp.receipt_grace.ms;
}

void receipt_matching_record(struct service *service, const struct message *message,
                             const struct attempt *attempt)
{
    const json_t *ids = json_object_get(attempt->trace, REMOTE_IDS);
    if (ids)
        store_await_parts(service->store, message, ids, attempt->units_done,
                          end_of_wait_ms(service, message));
}

static void conclude_if_known(struct service *service, struct message *message)
{
    enum cause outcome = store_awaited_outcome(service->store, message->id);
    if (outcome == CAUSE_NONE)
        return;
    store_drop_awaited(service->store, message->id);
    lifecycle_conclude(service, message, outcome);
}

void receipt_matching_await(struct service *service, struct message *message)
{
    step_take(service, message, EVENT_HAND_ON);
    message->cause = CAUSE_HANDED_ON;
    message->due_ms = end_of_wait_ms(service, message);
    store_save_message(service->store, message);
    store_announce(service->store, TOPIC_DUE);
    event_publish(service, message);
    /* A part from an earlier attempt may have failed already. */
    if (message->attempts > 1)
        conclude_if_known(service, message);
}

/* CAUSE_NONE for a state that is not the last. */
static enum cause cause_of_state(enum receipt_state state)
{
    static const enum cause causes[RECEIPT_STATE_COUNT] = {
        [RECEIPT_DELIVERED] = CAUSE_DELIVERED, [RECEIPT_EXPIRED] = CAUSE_EXPIRED,
        [RECEIPT_DELETED] = CAUSE_UNREACHABLE, [RECEIPT_UNDELIVERABLE] = CAUSE_UNREACHABLE,
        [RECEIPT_UNKNOWN] = CAUSE_NETWORK,     [RECEIPT_REJECTED] = CAUSE_INCOMPATIBLE,
    };
    return causes[state];
}

/* The form in which it is matched, and stored if it has to wait. */
static json_t *pack_receipt(const char *peer, enum smpp_receipt_ids id_form,
                            const struct peer_receipt *receipt)
{
    json_t *ids = json_array(), *guesses = json_array(), *numbers = json_array();
    bool converts = id_form == SMPP_IDS_DECIMAL || id_form == SMPP_IDS_HEX;
    if (*receipt->id) {
        /* Even a peer that converts may repeat the id unchanged in the TLV. */
        if (!converts || !receipt->id_is_from_text)
            json_array_append_new(converts ? guesses : ids, key_of_id(receipt->id));
        if (id_form == SMPP_IDS_AUTO || id_form == SMPP_IDS_DECIMAL)
            json_array_append_new(converts ? ids : guesses, key_in_other_base(receipt->id, 10));
        if (id_form == SMPP_IDS_AUTO || id_form == SMPP_IDS_HEX)
            json_array_append_new(converts ? ids : guesses, key_in_other_base(receipt->id, 16));
    }
    if (receipt->reference != RECEIPT_NO_REFERENCE)
        json_array_append_new(ids, key_of_reference(receipt->reference));
    for (size_t i = 0; i < COUNT_OF(receipt->numbers); i++)
        if (*receipt->numbers[i])
            json_array_append_new(numbers, json_string(receipt->numbers[i]));
    return json_pack("{ss so so so ss so}", "peer", peer, "ids", ids, "guesses", guesses, "numbers",
                     numbers, "cause", cause_info(cause_of_state(receipt->state))->name, "detail",
                     json_sprintf("stat:%s%s%s", receipt_state_names[receipt->state],
                                  *receipt->error ? " err:" : "", receipt->error));
}

/* Until its last chance, the part that it really means may be one whose id is not yet recorded,
 * so only a certain match will do. */
static bool match(struct service *service, const json_t *receipt, bool last_chance,
                  struct awaited_part *part)
{
    const json_t *numbers = json_object_get(receipt, "numbers");
    if (!store_find_awaited(service->store, json_member_text(receipt, "peer"),
                            json_object_get(receipt, "ids"), json_object_get(receipt, "guesses"),
                            numbers, part))
        return false;
    bool fits_recipient = part->same_recipient || json_array_size(numbers) == 0;
    return last_chance ? part->same_id || fits_recipient : part->same_id && fits_recipient;
}

static bool apply(struct service *service, const json_t *receipt, bool last_chance)
{
    struct awaited_part part;
    struct message message;
    if (!match(service, receipt, last_chance, &part) ||
        !store_lock_message(service->store, part.message_id, &message))
        return false;
    store_note_receipt(service->store, &part, cause_named(json_member_text(receipt, "cause")),
                       json_member_text(receipt, "detail"));
    if (message.stage == STAGE_AWAITING)
        conclude_if_known(service, &message);
    message_clear(&message);
    return true;
}

bool receipt_matching_receive(struct service *service, const char *peer,
                              enum smpp_receipt_ids id_form, const struct peer_receipt *receipt)
{
    if (cause_of_state(receipt->state) == CAUSE_NONE)
        return false;
    json_t *packed = pack_receipt(peer, id_form, receipt);
    bool early = !apply(service, packed, false);
    if (early) {
        char queue[QUEUE_SIZE];
        queue_name_for_delivery(queue, CHANNEL_SMPP, peer, BOX_NONE);
        store_keep_early_receipt(service->store, queue, packed);
    }
    json_decref(packed);
    return early;
}

bool receipt_matching_sweep(struct service *service)
{
    bool more;
    json_t *receipts = store_take_early_receipts(service->store, RECEIPTS_A_SWEEP, &more);
    for (size_t i = 0; i < json_array_size(receipts); i++) {
        const json_t *receipt = json_array_get(receipts, i);
        if (!apply(service, receipt, true))
            log_info("a receipt is for no message that awaits one",
                     LOG_TEXT("peer", json_member_text(receipt, "peer")));
    }
    json_decref(receipts);
    store_forget_awaited(service->store, ROWS_FORGOTTEN_A_SWEEP);
    return more;
}
