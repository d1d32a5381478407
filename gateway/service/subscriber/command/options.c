/* options.c - the commands that show and set a line's options. */
#include "gateway/model/contact_list.h"
#include "gateway/service/subscriber/command/verbs.h"
#include "gateway/service/subscriber/transfer.h"

static void say_suspension(struct order *order)
{
    ORDER_SAY(order, order->line.suspended ? PHRASE_SUSPENDED : PHRASE_ACTIVE, NULL);
}

static void say_transfer(struct order *order)
{
    struct writer target = { 0 };
    bool transferring = *order->line.transfer.address;
    if (transferring)
        contact_write(order->service->config, order->language, &order->line.transfer, &target);
    ORDER_SAY(order, transferring ? PHRASE_TRANSFER : PHRASE_NO_TRANSFER, writer_string(&target));
    writer_free(&target);
}

static void say_advertising(struct order *order)
{
    static const enum phrase phrases[AD_CHOICE_COUNT] = {
        [ACCEPT_ALL_ADS] = PHRASE_ALL_ADS,
        [ACCEPT_OPERATOR_ADS] = PHRASE_OPERATOR_ADS,
        [ACCEPT_NO_ADS] = PHRASE_NO_ADS,
    };
    ORDER_SAY(order, phrases[order->line.advertising], NULL);
}

enum smc_err verb_status(struct order *order, struct fault *fault)
{
    (void)fault;
    say_suspension(order);
    writer_text(&order->answer, " ");
    say_transfer(order);
    writer_text(&order->answer, " ");
    say_advertising(order);
    return SMC_OK;
}

enum smc_err verb_suspend(struct order *order, struct fault *fault)
{
    (void)fault;
    order->line.suspended = order->command.verb == VERB_SUSPEND;
    subscriber_save(order->service, &order->line);
    say_suspension(order);
    return SMC_OK;
}

enum smc_err verb_transfer(struct order *order, struct fault *fault)
{
    const struct contact_list *named = &order->command.named;
    order->line.transfer = named->count ? named->contacts[0] : CONTACT_NONE;
    enum smc_err err = transfer_check(order->service, &order->line, fault);
    if (err)
        return err;
    subscriber_save(order->service, &order->line);
    say_transfer(order);
    return SMC_OK;
}

enum smc_err verb_advertising(struct order *order, struct fault *fault)
{
    (void)fault;
    enum verb verb = order->command.verb;
    order->line.advertising = verb == VERB_ALL_ADS        ? ACCEPT_ALL_ADS
                              : verb == VERB_OPERATOR_ADS ? ACCEPT_OPERATOR_ADS
                                                          : ACCEPT_NO_ADS;
    subscriber_save(order->service, &order->line);
    say_advertising(order);
    return SMC_OK;
}
