#include "northbound/mail/mail.h"

#include <stdlib.h>

#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"
#include "gateway/runtime/delivery.h"
#include "northbound/mail/letter.h"
#include "northbound/mail/smtp.h"

struct mailer {
    struct agent *agent;
    struct transfers *transfers;
};

struct mail {
    struct smtp smtp;
    struct delivery *delivery;
};

static size_t room(struct outlet *outlet)
{
    const struct config_mail *settings = &process_config()->mail;
    size_t most = *settings->relay.host ? (size_t)settings->connections : 0;
    return most > outlet->under_way_count ? most - outlet->under_way_count : 0;
}

static void report(const struct outlet *outlet, struct health *health)
{
    (void)outlet;
    health->up = *process_config()->mail.relay.host;
}

static void finish(struct mail *mail, const struct attempt *outcome)
{
    const struct message *message = &mail->delivery->leased->message;
    if (outcome->cause == CAUSE_NETWORK)
        log_warning("the mail relay did not take a mail", LOG_TEXT("cause", outcome->detail),
                    LOG_TEXT("message_id", message->id));
    TEXT_COPY(mail->delivery->attempt.detail, outcome->detail);
    if (outcome->cause == CAUSE_DELIVERED)
        delivery_sent(mail->delivery, message->body.count, NULL);
    else
        delivery_failed(mail->delivery, outcome->cause, outcome->detail);
    smtp_clear(&mail->smtp);
    free(mail);
}

static void on_sent(struct transfer *transfer)
{
    struct mail *mail = CONTAINER_OF(transfer, struct mail, smtp.transfer);
    struct attempt outcome = { 0 };
    smtp_judge(&mail->smtp, &outcome);
    finish(mail, &outcome);
}

static void deliver(struct outlet *outlet, struct delivery *delivery)
{
    const struct mailer *mailer = outlet->owner;
    struct mail *mail = delivery->tag.pointer = MEMORY_NEW(struct mail);
    struct attempt outcome = { 0 };
    mail->delivery = delivery;
    mail->smtp.transfer.done = on_sent;
    TEXT_COPY(delivery->attempt.port, "mail");
    if (smtp_prepare(&mail->smtp, process_config(), delivery->leased, &outcome))
        transfers_start(mailer->transfers, &mail->smtp.transfer);
    else
        finish(mail, &outcome);
}

static void cancel(struct outlet *outlet, struct delivery *delivery)
{
    const struct mailer *mailer = outlet->owner;
    struct mail *mail = delivery->tag.pointer;
    transfers_cancel(mailer->transfers, &mail->smtp.transfer);
}

static const struct transport transport = { .kind = PEER_MAIL,
                                            .source = &peer_queue,
                                            .room = room,
                                            .report = report,
                                            .deliver = deliver,
                                            .abort = cancel };

static enum smc_err start(struct north *north, void **part, struct fault *fault)
{
    char from[DESTINATION_SIZE];
    if (!letter_sender(process_config(), "", from))
        return fault_set(fault, SMC_ERR_INVALID, "mail.from",
                         "mail.from must be one plain mail address, such as sms@example.org");
    struct mailer *mailer = *part = MEMORY_NEW(struct mailer);
    mailer->agent = agent_new(north->base, north->watcher, &transport);
    mailer->transfers = transfers_new(north->base);
    outlet_open(mailer->agent, PEER_MAIL_NAME, mailer);
    return SMC_OK;
}

static void drain(void *part, void (*drained)(void *arg), void *arg)
{
    agent_drain(((struct mailer *)part)->agent, drained, arg);
}

static void release(void *part)
{
    struct mailer *mailer = part;
    transfers_free(mailer->transfers);
    agent_free(mailer->agent);
    free(mailer);
}

const struct north_part mail_part = { start, drain, release };
