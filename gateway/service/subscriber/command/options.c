/* options.c - the commands that show and set a line's options. */
#include "gateway/base/text.h"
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

static void say_blocked(struct order *order)
{
    const struct blocked_senders *blocked = &order->line.blocked;
    struct writer senders = { 0 };
    for (size_t i = 0; i < blocked->count; i++) {
        struct contact sender = CONTACT_NONE;
        TEXT_COPY(sender.address, blocked->senders[i]);
        writer_text(&senders, i ? ", " : "");
        contact_write(order->service->config, order->language, &sender, &senders);
    }
    ORDER_SAY(order, blocked->count ? PHRASE_BLOCKED : PHRASE_NONE_BLOCKED,
              writer_string(&senders));
    writer_free(&senders);
}

bool verb_status(struct order *order)
{
    say_suspension(order);
    writer_text(&order->answer, " ");
    say_transfer(order);
    writer_text(&order->answer, " ");
    say_advertising(order);
    if (order->line.always_spoken) {
        writer_text(&order->answer, " ");
        ORDER_SAY(order, PHRASE_ALWAYS_SPOKEN, NULL);
    }
    if (order->line.blocked.count) {
        writer_text(&order->answer, " ");
        say_blocked(order);
    }
    return true;
}

bool verb_suspend(struct order *order)
{
    order->line.suspended = order->command.verb == VERB_SUSPEND;
    subscriber_save(order->service, &order->line);
    say_suspension(order);
    return true;
}

bool verb_transfer(struct order *order)
{
    const struct contact_list *named = &order->command.named;
    order->line.transfer = named->count ? named->contacts[0] : CONTACT_NONE;
    enum smc_err err = transfer_check(order->service, &order->line, NULL);
    if (err)
        return command_refuse(
            &order->command,
            err == SMC_ERR_FORBIDDEN ? PHRASE_WRONG_NOT_ALLOWED : PHRASE_WRONG_TRANSFER, NULL);
    subscriber_save(order->service, &order->line);
    say_transfer(order);
    return true;
}

bool verb_advertising(struct order *order)
{
    enum verb verb = order->command.verb;
    order->line.advertising = verb == VERB_ALL_ADS        ? ACCEPT_ALL_ADS
                              : verb == VERB_OPERATOR_ADS ? ACCEPT_OPERATOR_ADS
                                                          : ACCEPT_NO_ADS;
    subscriber_save(order->service, &order->line);
    say_advertising(order);
    return true;
}

bool verb_block(struct order *order)
{
    const char *sender = order->command.sender.text;
    if (order->command.verb == VERB_UNBLOCK)
        blocked_remove(&order->line.blocked, sender);
    else if (!blocked_add(&order->line.blocked, sender))
        return command_refuse_over(&order->command, PHRASE_WRONG_BLOCKED_FULL, BLOCKED_MAX);
    subscriber_save(order->service, &order->line);
    say_blocked(order);
    return true;
}

bool verb_help(struct order *order)
{
    ORDER_SAY(order, PHRASE_HELP, NULL);
    return true;
}

/* Any text enrols a line. People register when they have a new telephone, which may take reports.
 */
bool verb_register(struct order *order)
{
    order->line.always_spoken = false;
    order->line.refuses_reports = false;
    subscriber_save(order->service, &order->line);
    ORDER_SAY(order, PHRASE_REGISTERED, NULL);
    return true;
}

/* Only where the line's next text would bring it back as it was: otherwise it could lock itself
 * out, or leave the tenant that provisioned it. */
bool verb_deregister(struct order *order)
{
    const struct config_centre *centre = &order->service->config->centre;
    const struct tenant *owner = directory_tenant_named(&order->service->directory, centre->tenant);
    if (!centre->enrol || !owner || order->line.tenant_id != owner->id)
        return command_refuse(&order->command, PHRASE_WRONG_NOT_ALLOWED, NULL);
    order->line.subscribed = false;
    subscriber_save(order->service, &order->line);
    ORDER_SAY(order, PHRASE_DEREGISTERED, NULL);
    return true;
}

bool verb_always_speak(struct order *order)
{
    if (!order->service->config->speech.enabled || order->line.protected)
        return command_refuse(&order->command, PHRASE_WRONG_NOT_ALLOWED, NULL);
    order->line.always_spoken = true;
    subscriber_save(order->service, &order->line);
    ORDER_SAY(order, PHRASE_ALWAYS_SPOKEN, NULL);
    return true;
}
