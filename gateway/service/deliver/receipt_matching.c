#include "gateway/service/deliver/receipt_matching.h"

#include <ctype.h>
#include <stdlib.h>

#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/service/deliver/event.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/store/messages.h"
#include "gateway/store/receipts.h"

enum { RECEIPTS_A_SWEEP = 256 };
static const char REMOTE_IDS[] = "remote_ids";

/* Peers pad an id and change its case between the response and the receipt. A provider's stays as
 * it is, since we may have to ask for it. */
static void normalise(enum peer_kind kind, char id[REMOTE_ID_SIZE])
{
    if (kind == PEER_PROVIDER)
        return;
    const char *from = id;
    while (from[0] == '0' && from[1])
        from++;
    for (; *from; from++)
        *id++ = (char)(isprint((unsigned char)*from) ? tolower((unsigned char)*from) : '?');
    *id = '\0';
}

void receipt_matching_trace_part(json_t **trace, enum peer_kind kind, const char *remote_id)
{
    char id[REMOTE_ID_SIZE];
    TEXT_COPY(id, remote_id);
    normalise(kind, id);
    if (!*trace)
        *trace = json_pack("{s[]}", REMOTE_IDS);
    json_array_append_new(json_object_get(*trace, REMOTE_IDS), json_string(*id ? id : "?"));
}

static int64_t end_of_wait_ms(const struct service *service, const struct message *message)
{
    return message->expires_ms + service->config->smpp.receipt_grace.ms;
}

void receipt_matching_record(struct service *service, const struct message *message,
                             const struct attempt *attempt)
{
    const json_t *ids = json_object_get(attempt->trace, REMOTE_IDS);
    size_t count = json_array_size(ids);
    for (size_t i = 0; i < count; i++)
        store_await_part(service->store, message, attempt->units_done - count + i + 1,
                         json_string_value(json_array_get(ids, i)),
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

/* A receipt can come before the id that it means has been recorded. So at first only a certain
 * match will do, and a likely one has to wait for the receipt's last chance. */
static bool match(struct service *service, const struct peer_receipt *receipt, bool last_chance,
                  struct awaited_part *part)
{
    if (!store_find_awaited(service->store, receipt, part))
        return false;
    bool fits_recipient = part->same_recipient || !(*receipt->numbers[0] || *receipt->numbers[1]);
    if (last_chance && !receipt->ids_recur)
        return part->same_id || fits_recipient;
    return part->same_id && fits_recipient;
}

static bool apply(struct service *service, const struct peer_receipt *receipt, bool last_chance)
{
    struct awaited_part part;
    struct message message;
    if (!match(service, receipt, last_chance, &part) ||
        !store_lock_message(service->store, part.message_id, &message))
        return false;
    store_note_receipt(service->store, &part, receipt);
    if (message.stage == STAGE_AWAITING)
        conclude_if_known(service, &message);
    message_clear(&message);
    return true;
}

void receipt_matching_receive(struct service *service, const struct peer_receipt *given)
{
    struct peer_receipt receipt = *given;
    for (size_t i = 0; i < RECEIPT_IDS_MAX; i++) {
        normalise(receipt.peer.kind, receipt.ids[i]);
        normalise(receipt.peer.kind, receipt.guesses[i]);
    }
    text_mend_utf8(receipt.detail);
    /* A recurring id can fit an old part while the one that it means is still being recorded. */
    if (receipt.cause != CAUSE_NONE && (receipt.ids_recur || !apply(service, &receipt, false)))
        store_keep_early_receipt(service->store, &receipt);
}

bool receipt_matching_sweep(struct service *service)
{
    if (!store_has_early_receipts(service->store))
        return false;
    struct peer_receipt *receipts = memory_zeroed(RECEIPTS_A_SWEEP, sizeof *receipts);
    size_t count = store_take_early_receipts(service->store, receipts, RECEIPTS_A_SWEEP);
    for (size_t i = 0; i < count; i++)
        if (!apply(service, &receipts[i], true))
            log_info("a receipt is for no message that awaits one",
                     LOG_TEXT("peer", receipts[i].peer.name));
    free(receipts);
    return true;
}

json_t *receipt_matching_claim_to_ask(struct service *service, const struct peer *peer,
                                      int64_t wait_ms, size_t limit)
{
    return store_claim_awaited(service->store, peer, wait_ms, limit);
}
