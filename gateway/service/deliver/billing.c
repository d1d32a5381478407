#include "gateway/service/deliver/billing.h"

#include "gateway/base/text.h"
#include "gateway/model/money.h"
#include "gateway/model/price_list.h"
#include "gateway/process/metrics.h"
#include "gateway/service/deliver/event.h"
#include "gateway/service/deliver/situation.h"

static const struct tenant *payer_of(const struct service *service, const struct message *message)
{
    return directory_tenant(&service->directory, message->tenant_id);
}

static void enter(struct service *service, const struct message *message, enum entry_kind kind,
                  int64_t amount)
{
    struct ledger_entry entry = { .tenant_id = message->tenant_id, .kind = kind, .amount = amount };
    TEXT_COPY(entry.subject, message->id);
    ledger_add(&service->ledger, &entry);
}

static enum smc_err check_credit(struct service *service, const struct tenant *payer, int64_t cost,
                                 struct fault *fault)
{
    char has[MONEY_TEXT_SIZE], needs[MONEY_TEXT_SIZE];
    if (cost <= 0 || !payer->prepaid)
        return SMC_OK;
    int64_t balance = ledger_lock_balance(&service->ledger, payer->id);
    if (balance >= cost)
        return SMC_OK;
    metrics_count(METRIC_BARRED, "no_credit", NULL);
    return fault_set(fault, SMC_ERR_NO_CREDIT, NULL, "it costs %s, and the balance is %s",
                     money_format(cost, needs), money_format(balance, has));
}

static void spend(struct service *service, const struct message *message, enum entry_kind kind,
                  int64_t cost)
{
    const struct tenant *payer = payer_of(service, message);
    enter(service, message, kind, -cost);
    if (cost <= 0 || !payer->prepaid || !payer->low_credit)
        return;
    int64_t balance = ledger_lock_balance(&service->ledger, payer->id);
    if (balance < payer->low_credit && balance + cost >= payer->low_credit)
        event_announce(service, payer, WEBHOOK_CREDIT_LOW, message,
                       json_pack("{so so}", "balance", money_json(balance), "low_credit",
                                 money_json(payer->low_credit)));
}

void billing_quote(struct service *service, struct message *message, size_t parts)
{
    const struct tenant *payer = parts ? payer_of(service, message) : NULL;
    int64_t per_part;
    message->priced = false;
    message->priced_as = CHANNEL_NONE;
    message->price = 0;
    if (!payer || !tenant_has_prices(payer))
        return;
    if (price_list_tells_channels(payer->prices, message->recipient))
        message->priced_as = situation_expected_channel(service, message);
    price_list_find(payer->prices, message->recipient, message->priced_as, &per_part);
    message->priced = true;
    message->price = per_part * (int64_t)parts;
}

enum smc_err billing_check(struct service *service, const struct message *message,
                           struct fault *fault)
{
    return message->priced
               ? check_credit(service, payer_of(service, message), message->price, fault)
               : SMC_OK;
}

void billing_charge(struct service *service, const struct message *message)
{
    if (message->priced)
        spend(service, message, ENTRY_CHARGE, message->price);
}

enum smc_err billing_reprice(struct service *service, struct message *message, enum channel channel,
                             struct fault *fault)
{
    const struct tenant *payer = payer_of(service, message);
    int64_t per_part;
    if (!message->priced || !payer)
        return SMC_OK;
    /* Without a price of its own, the new channel costs what has been paid. */
    bool found = price_list_find(payer->prices, message->recipient, channel, &per_part);
    int64_t more = found ? per_part * (int64_t)message->body.count - message->price : 0;
    enum smc_err err = check_credit(service, payer, more, fault);
    if (err)
        return err;
    if (more)
        spend(service, message, ENTRY_REPRICE, more);
    message->price += more;
    message->priced_as = channel;
    return SMC_OK;
}

bool billing_follow(struct service *service, struct message *message, enum channel channel)
{
    return message->priced_as == CHANNEL_NONE || message->priced_as == channel ||
           billing_reprice(service, message, channel, NULL) == SMC_OK;
}

void billing_join(struct service *service, struct message *part, struct message *whole)
{
    if (!part->priced)
        return;
    enter(service, part, ENTRY_JOIN, part->price);
    enter(service, whole, ENTRY_JOIN, -part->price);
    whole->priced = true;
    whole->price += part->price;
    whole->priced_as = part->priced_as;
    part->price = 0;
}

bool billing_complete(struct service *service, struct message *whole)
{
    /* The one part that paid may have been cancelled. */
    if (!whole->priced && whole->direction == DIRECTION_OUT) {
        billing_quote(service, whole, whole->body.count);
        whole->price = 0;
    }
    return billing_reprice(service, whole, whole->priced_as, NULL) == SMC_OK;
}

void billing_settle(struct service *service, struct message *message)
{
    if (message->status == STATUS_DELIVERED || message->price == 0)
        return;
    enter(service, message, ENTRY_REFUND, message->price);
    message->price = 0;
}
