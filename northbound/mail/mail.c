#include "northbound/mail/mail.h"

#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/timer.h"
#include "gateway/process/process.h"
#include "gateway/runtime/lease_keeper.h"
#include "northbound/mail/letter.h"
#include "northbound/mail/smtp.h"

enum { MAILS_A_JOB = 16, DRAIN_CHECK_MS = 20 };

struct mailer {
    struct north *north;
    struct runner *runner; /* our own, so that it ends after the keeper has stopped */
    struct lease_keeper *keeper;
    struct transfers *transfers;
    size_t in_flight;

    struct job take;
    bool asking, woken;
    int64_t asked_ms;
    size_t wanted, taken;
    struct lease mails[MAILS_A_JOB];

    struct event *drain_check; /* not NULL once we take no more */
    void (*drained)(void *arg);
    void *drained_arg;
};

/* One mail, under a lease of its own. */
struct delivery {
    struct smtp smtp;
    struct mailer *mailer;
    struct lease lease;
    struct kept_lease *kept;
    struct attempt attempt;
};

static void ask(void *arg)
{
    struct mailer *mailer = arg;
    const struct config_mail *settings = &process_config()->mail;
    mailer->woken = mailer->asking;
    if (mailer->asking || mailer->drain_check || mailer->north->closing || !*settings->relay.host ||
        mailer->in_flight >= (size_t)settings->connections)
        return;
    size_t room = (size_t)settings->connections - mailer->in_flight;
    mailer->wanted = room < MAILS_A_JOB ? room : MAILS_A_JOB;
    mailer->asking = true;
    mailer->asked_ms = clock_steady_ms();
    runner_post(mailer->runner, &mailer->take);
}

static void finish(struct delivery *delivery)
{
    struct attempt *attempt = &delivery->attempt;
    const struct leased_message *leased = &delivery->lease.items[0];
    attempt->ended_ms = clock_wall_ms();
    if (attempt->cause == CAUSE_NETWORK)
        log_warning("the mail relay did not take a mail", LOG_TEXT("cause", attempt->detail),
                    LOG_TEXT("message_id", leased->message.id));
    lease_keeper_settle(delivery->kept, leased, attempt);
    lease_keeper_release(delivery->kept, LEASE_ENDED);
    delivery->mailer->in_flight--;
    smtp_clear(&delivery->smtp);
    lease_clear(&delivery->lease);
    free(delivery);
}

static void on_sent(struct transfer *transfer)
{
    struct delivery *delivery = CONTAINER_OF(transfer, struct delivery, smtp.transfer);
    struct mailer *mailer = delivery->mailer;
    smtp_judge(&delivery->smtp, &delivery->attempt);
    finish(delivery);
    ask(mailer);
}

static void on_lease_lost(void *arg)
{
    struct delivery *delivery = arg;
    transfers_cancel(delivery->mailer->transfers, &delivery->smtp.transfer);
}

static void deliver(struct mailer *mailer, struct lease *lease)
{
    struct delivery *delivery = MEMORY_NEW(struct delivery);
    delivery->mailer = mailer;
    delivery->lease = *lease;
    *lease = (struct lease){ 0 };
    delivery->attempt = (struct attempt){ .started_ms = clock_wall_ms(), .port = "mail" };
    delivery->kept = lease_keeper_keep(mailer->keeper, delivery->lease.lease_id, mailer->asked_ms,
                                       on_lease_lost, delivery);
    delivery->smtp.transfer.done = on_sent;
    mailer->in_flight++;
    if (smtp_prepare(&delivery->smtp, process_config(), &delivery->lease.items[0],
                     &delivery->attempt))
        transfers_start(mailer->transfers, &delivery->smtp.transfer);
    else
        finish(delivery);
}

static void discard_taken(struct mailer *mailer)
{
    while (mailer->taken > 0)
        lease_clear(&mailer->mails[--mailer->taken]);
}

static enum smc_err take_mails(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct mailer *mailer = CONTAINER_OF(job, struct mailer, take);
    discard_taken(mailer);
    while (mailer->taken < mailer->wanted &&
           lease_take_queue(service, CHANNEL_MAIL, "", 1, &mailer->mails[mailer->taken]))
        mailer->taken++;
    return SMC_OK;
}

static void on_taken(struct job *job)
{
    struct mailer *mailer = CONTAINER_OF(job, struct mailer, take);
    bool usable = job->fault.code == SMC_OK && !mailer->north->closing;
    bool more = mailer->taken == mailer->wanted || mailer->woken;
    for (size_t i = 0; usable && i < mailer->taken; i++)
        deliver(mailer, &mailer->mails[i]);
    discard_taken(mailer);
    mailer->asking = false;
    if (usable && more)
        ask(mailer);
}

static enum smc_err start(struct north *north, void **part, struct fault *fault)
{
    char from[DESTINATION_SIZE];
    if (!letter_sender(process_config(), "", from))
        return fault_set(fault, SMC_ERR_INVALID, "mail.from",
                         "mail.from must be one plain mail address, such as sms@example.org");
    struct mailer *mailer = *part = MEMORY_NEW(struct mailer);
    mailer->north = north;
    mailer->runner = runner_new_shared(north->base);
    mailer->keeper = lease_keeper_new(north->base, mailer->runner);
    mailer->transfers = transfers_new(north->base);
    mailer->take = (struct job){ .run = take_mails, .done = on_taken };
    watcher_add(north->watcher, TOPIC_PEERS, ask, mailer);
    return SMC_OK;
}

static void check_drained(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct mailer *mailer = arg;
    if (mailer->asking || !lease_keeper_is_idle(mailer->keeper))
        timer_start(mailer->drain_check, DRAIN_CHECK_MS);
    else
        mailer->drained(mailer->drained_arg);
}

static void drain(void *part, void (*drained)(void *arg), void *arg)
{
    struct mailer *mailer = part;
    mailer->drained = drained;
    mailer->drained_arg = arg;
    mailer->drain_check = memory_checked(evtimer_new(mailer->north->base, check_drained, mailer));
    check_drained(-1, 0, mailer);
}

static void release(void *part)
{
    struct mailer *mailer = part;
    transfers_free(mailer->transfers);
    lease_keeper_stop(mailer->keeper);
    runner_free(mailer->runner);
    lease_keeper_free(mailer->keeper);
    if (mailer->drain_check)
        event_free(mailer->drain_check);
    free(mailer);
}

const struct north_part mail_part = { start, drain, release };
