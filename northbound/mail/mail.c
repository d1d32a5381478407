#include "northbound/mail/mail.h"

#include <stdlib.h>

#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"
#include "gateway/runtime/delivery.h"
#include "northbound/mail/letter.h"
#include "northbound/mail/smtp.h"

/* libcurl blocks while it waits for a relay's verdict, so each mail under way has a thread. */
struct connection {
    SLIST_ENTRY(connection) entry;
    struct transfers *transfers;
    bool busy;
};

struct mailer {
    struct event_base *base;
    struct agent *agent;
    SLIST_HEAD(, connection) connections;
};

struct mail {
    struct smtp smtp;
    struct delivery *delivery;
    struct connection *connection;
};

static struct connection *take_connection(struct mailer *mailer)
{
    struct connection *connection = SLIST_FIRST(&mailer->connections);
    while (connection && connection->busy)
        connection = SLIST_NEXT(connection, entry);
    if (!connection) {
        connection = MEMORY_NEW(struct connection);
        connection->transfers = transfers_new(mailer->base);
        SLIST_INSERT_HEAD(&mailer->connections, connection, entry);
    }
    connection->busy = true;
    return connection;
}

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
    mail->connection->busy = false;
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
    struct mail *mail = delivery->tag.pointer = MEMORY_NEW(struct mail);
    struct attempt outcome = { 0 };
    mail->delivery = delivery;
    mail->connection = take_connection(outlet->owner);
    mail->smtp.transfer.done = on_sent;
    TEXT_COPY(delivery->attempt.port, "mail");
    if (smtp_prepare(&mail->smtp, process_config(), delivery->leased, &outcome))
        transfers_start(mail->connection->transfers, &mail->smtp.transfer);
    else
        finish(mail, &outcome);
}

static void cancel(struct outlet *outlet, struct delivery *delivery)
{
    (void)outlet;
    struct mail *mail = delivery->tag.pointer;
    transfers_cancel(mail->connection->transfers, &mail->smtp.transfer);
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
    mailer->base = north->base;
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
    for (struct connection *each = SLIST_FIRST(&mailer->connections); each;
         each = SLIST_NEXT(each, entry))
        transfers_stop(each->transfers);
    while (!SLIST_EMPTY(&mailer->connections)) {
        struct connection *connection = SLIST_FIRST(&mailer->connections);
        SLIST_REMOVE_HEAD(&mailer->connections, entry);
        transfers_free(connection->transfers);
        free(connection);
    }
    agent_free(mailer->agent);
    free(mailer);
}

const struct north_part mail_part = { start, drain, release };
