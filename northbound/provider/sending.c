#include "northbound/provider/sending.h"

#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"
#include "gateway/provider/answer.h"
#include "gateway/runtime/delivery.h"
#include "northbound/provider/call.h"

enum { THROTTLED_MS = 1000, DOWN_LEAST_MS = 1000, DOWN_MOST_MS = 30 * 1000 };

/* A delivery's tag, once it has begun. */
struct sending {
    struct provider_call call;
    struct provider_account *account;
    struct delivery *delivery;
};

static bool is_up(const struct provider_account *account)
{
    return account->provider.enabled && !account->deleted && !account->stopping &&
           clock_steady_ms() >= account->down_until_ms;
}

static size_t room(struct outlet *outlet)
{
    struct provider_account *account = outlet->owner;
    int64_t down_ms = account->down_until_ms - clock_steady_ms();
    if (down_ms > 0)
        outlet_pump(outlet, down_ms);
    /* One message is enough to learn whether it works again. */
    size_t most = account->down_for_ms ? 1 : (size_t)account->provider.connections;
    return is_up(account) && most > outlet->under_way_count ? most - outlet->under_way_count : 0;
}

static void report(const struct outlet *outlet, struct health *health)
{
    const struct provider_account *account = outlet->owner;
    health->up = is_up(account);
    TEXT_COPY(health->error, !account->provider.enabled ? "it is disabled"
                             : *account->error          ? account->error
                                                        : account->poll_error);
    health->details = json_pack("{ss}", "dialect", account->provider.dialect->name);
}

/* A provider that is given a part's text codes it again, in the default alphabet or UCS-2. */
static void prepare(struct outlet *outlet, struct message *message)
{
    const struct provider_account *account = outlet->owner;
    struct body *body = &message->body, recoded = { 0 };
    struct writer text = { 0 };
    if (!provider_sends(&account->provider, "{udh}") || !body_is_writing(body) ||
        body_drop_tables(body) || dcs_alphabet(body->parts[0].dcs) != ALPHABET_8BIT)
        return;
    if (body_text(body, &text) &&
        !body_from_text(&recoded, writer_string(&text), text.len,
                        &(struct body_options){ .reference = (uint8_t)message->seq }, NULL)) {
        body_free(body);
        *body = recoded;
    }
    writer_free(&text);
}

/* False, once the delivery has been answered, when there is no such request. */
static bool send_next(struct sending *sending)
{
    struct delivery *delivery = sending->delivery;
    struct provider_account *account = sending->account;
    if (!provider_request_send(&sending->call.request, &account->provider, process_config(),
                               &delivery->leased->message, delivery->attempt.units_done,
                               clock_common_ms())) {
        delivery_failed(delivery, CAUSE_INCOMPATIBLE, "an HTTP provider takes only text");
        return false;
    }
    provider_call_start(&sending->call, account->transfers, &account->provider);
    return true;
}

/* Requests that run side by side can overtake each other, so a conversation has one at a time. */
static bool must_wait(const struct outlet *outlet, const struct delivery *delivery)
{
    const struct message *ours = &delivery->leased->message;
    for (const struct delivery *each = TAILQ_FIRST(&outlet->under_way); each != delivery;
         each = TAILQ_NEXT(each, entry))
        if (text_equal(each->leased->message.recipient, ours->recipient) &&
            text_equal(each->leased->message.sender, ours->sender))
            return true;
    return false;
}

static void on_answered(struct transfer *transfer);

static void begin(struct provider_account *account, struct delivery *delivery)
{
    struct sending *sending = delivery->tag.pointer = MEMORY_NEW(struct sending);
    *sending = (struct sending){ .call.transfer.done = on_answered,
                                 .account = account,
                                 .delivery = delivery };
    if (!send_next(sending))
        free(sending);
}

static void begin_waiting(struct provider_account *account)
{
    struct outlet *outlet = account->outlet;
    bool may_send = is_up(account) && clock_steady_ms() >= account->throttled_until_ms;
    for (struct delivery *each = TAILQ_FIRST(&outlet->under_way), *next; each; each = next) {
        next = TAILQ_NEXT(each, entry);
        if (each->tag.pointer)
            continue;
        if (!may_send)
            delivery_failed(each, CAUSE_POSTPONED, "");
        else if (!must_wait(outlet, each))
            begin(account, each);
    }
}

static void deliver(struct outlet *outlet, struct delivery *delivery)
{
    delivery->tag.pointer = NULL;
    if (!must_wait(outlet, delivery))
        begin(outlet->owner, delivery);
}

static void cancel(struct outlet *outlet, struct delivery *delivery)
{
    const struct provider_account *account = outlet->owner;
    struct sending *sending = delivery->tag.pointer;
    if (sending)
        transfers_cancel(account->transfers, &sending->call.transfer);
    else
        delivery_failed(delivery, CAUSE_POSTPONED, "");
}

/* Nothing was sent, or nothing can be: the messages wait at no cost, or take another way. */
static void go_down(struct provider_account *account, struct delivery *delivery, const char *why)
{
    if (!account->down_for_ms)
        log_warning("a provider is down", LOG_TEXT("provider", account->provider.name),
                    LOG_TEXT("cause", why));
    if (clock_steady_ms() >= account->down_until_ms) {
        int64_t longer_ms = account->down_for_ms ? 2 * account->down_for_ms : DOWN_LEAST_MS;
        account->down_for_ms = longer_ms < DOWN_MOST_MS ? longer_ms : DOWN_MOST_MS;
        account->down_until_ms = clock_steady_ms() + account->down_for_ms;
    }
    TEXT_COPY(account->error, why);
    delivery_timed_out(delivery, why);
    outlet_changed(account->outlet);
}

static void note_alive(struct provider_account *account)
{
    if (!account->down_for_ms)
        return;
    account->down_for_ms = account->down_until_ms = 0;
    account->error[0] = '\0';
    outlet_changed(account->outlet);
}

/* True when the next part has been begun. */
static bool take_acceptance(struct sending *sending, const json_t *ids)
{
    struct delivery *delivery = sending->delivery;
    const struct provider_account *account = sending->account;
    bool is_reported = provider_gives_receipts(&account->provider, process_config());
    size_t parts = sending->call.request.parts;
    bool is_last = delivery->attempt.units_done + parts >= delivery->leased->message.body.count;
    /* A provider that splits a text by itself may give an id for each part. */
    size_t count = json_array_size(ids) < parts ? json_array_size(ids) : parts, last = count - 1;
    for (size_t i = 0; i < last; i++)
        delivery_note_sent(delivery, 1,
                           is_reported ? json_string_value(json_array_get(ids, i)) : NULL);
    const char *id = is_reported ? json_string_value(json_array_get(ids, last)) : NULL;
    if (is_last || !is_up(account) || sending->call.transfer.cancelled) {
        delivery_sent(delivery, parts - last, id);
        return false;
    }
    delivery_note_sent(delivery, parts - last, id);
    provider_call_clear(&sending->call);
    return send_next(sending);
}

static void take_refusal(struct sending *sending, const struct provider_answer *answer)
{
    struct provider_account *account = sending->account;
    int64_t rest_ms = sending->call.retry_after_ms;
    if (answer->meaning == MEANING_THROTTLED || (answer->meaning == MEANING_RETRY && rest_ms)) {
        rest_ms = rest_ms ? rest_ms : THROTTLED_MS;
        int64_t now_ms = clock_steady_ms();
        if (account->throttled_until_ms < now_ms + rest_ms)
            account->throttled_until_ms = now_ms + rest_ms;
        delivery_throttled(sending->delivery, account->throttled_until_ms - now_ms, answer->detail);
    } else if (answer->meaning == MEANING_DOWN) {
        go_down(account, sending->delivery, answer->detail);
    } else {
        enum cause cause = meaning_cause(answer->meaning);
        delivery_failed(sending->delivery, cause ? cause : CAUSE_NETWORK, answer->detail);
    }
}

/* A request that may have been acted on costs a retry, which bounds the duplicates. */
static void take_silence(struct sending *sending)
{
    char why[PEER_ERROR_SIZE];
    const struct provider_call *call = &sending->call;
    TEXT_FORMAT(why, "%s%s", call->was_sent ? "it may have been sent: " : "", call->transfer.error);
    if (call->transfer.result == CURLE_ABORTED_BY_CALLBACK)
        delivery_failed(sending->delivery, CAUSE_POSTPONED, "");
    else if (call->was_sent)
        delivery_failed(sending->delivery, CAUSE_NETWORK, why);
    else
        go_down(sending->account, sending->delivery, why);
}

/* True when the next part has been begun. */
static bool take_answer(struct sending *sending)
{
    const struct provider_call *call = &sending->call;
    struct provider_answer answer = provider_read_answer(&sending->account->provider, call->status,
                                                         &call->said, call->request.id);
    bool goes_on = false;
    if (answer.meaning != MEANING_DOWN)
        note_alive(sending->account);
    if (answer.meaning == MEANING_ACCEPTED)
        goes_on = take_acceptance(sending, answer.ids);
    else
        take_refusal(sending, &answer);
    json_decref(answer.ids);
    return goes_on;
}

static void close_if_deleted(struct provider_account *account)
{
    if (!account->deleted || !account->outlet || account->outlet->under_way_count)
        return;
    outlet_close(account->outlet);
    account->outlet = NULL;
}

static void on_answered(struct transfer *transfer)
{
    struct sending *sending = CONTAINER_OF(transfer, struct sending, call.transfer);
    struct provider_account *account = sending->account;
    provider_call_read(&sending->call);
    if (!sending->call.status)
        take_silence(sending);
    else if (take_answer(sending))
        return;
    provider_call_clear(&sending->call);
    free(sending);
    begin_waiting(account);
    close_if_deleted(account);
}

const struct transport provider_transport = { .kind = PEER_PROVIDER,
                                              .source = &peer_queue,
                                              .room = room,
                                              .report = report,
                                              .deliver = deliver,
                                              .abort = cancel,
                                              .prepare = prepare };

void provider_sending_update(struct provider_account *account, struct agent *agent)
{
    if (account->deleted) {
        close_if_deleted(account);
        return;
    }
    if (!account->outlet)
        account->outlet = outlet_open(agent, account->provider.name, account);
    account->pace.rate = account->provider.rate;
    account->outlet->pace = &account->pace;
    account->outlet->read_ahead = (size_t)account->provider.connections;
    note_alive(account); /* the change may have mended it */
    outlet_changed(account->outlet);
}
