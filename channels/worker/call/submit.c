#include "channels/worker/call/submit.h"

#include <stdlib.h>

#include "channels/worker/call/enrolment.h"
#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"
#include "gateway/locale/catalogue.h"
#include "gateway/process/metrics.h"
#include "gateway/process/process.h"
#include "gateway/service/deliver/subscriber.h"
#include "gateway/service/subscriber/contact.h"
#include "gateway/sms/pid.h"

struct intake {
    struct job job;
    struct worker *worker;
    struct event *deadline;
    void (*answered)(void *arg, const struct link_answer *answer); /* NULL once not wanted */
    void *arg;

    struct caller caller;
    struct link_message received;
    struct submission submissions[LINK_RECIPIENTS_MAX];
    struct timestamp stamp;
    char language[LANGUAGE_SIZE]; /* with the stamp */
};

struct submission intake_submission(const struct caller *caller)
{
    struct submission submission = { .message = MESSAGE_BLANK,
                                     .protocol = caller->access.protocol,
                                     .access_tenant = caller->access.tenant };
    submission.message.origin = ORIGIN_LINE;
    TEXT_COPY(submission.message.sender, caller->number);
    submission.message.sender_box = caller->access.box;
    return submission;
}

static enum smc_err translate(const struct service *service, const struct intake *intake,
                              const struct link_party *party, struct submission *out,
                              struct fault *fault)
{
    const struct tpdu *head = &intake->received.head;
    /* Mail has its address in the text, as a command does, and TP-DA says nothing. */
    struct number to = contact_centre_number(service->config);
    enum smc_err err =
        head->pid == PID_MAIL
            ? SMC_OK
            : dialplan_from_address(&service->config->dialplan, &party->address, "to", &to, fault);
    if (err)
        return err;

    submission_clear(out);
    *out = intake_submission(&intake->caller);
    out->reject_duplicates = head->reject_duplicates;
    struct message *message = &out->message;
    if (intake->received.box > 0)
        message->sender_box = intake->received.box;
    TEXT_COPY(message->recipient, to.text);
    /* YD/T's box 0 is the line's common one, which here is the default box. */
    message->recipient_box = party->box > 0 ? party->box : to.box;
    message->pid = head->pid;
    message->mr = head->mr;
    message->body = body_copy(&intake->received.body);
    message->report_wish = head->status_report ? REPORT_ALWAYS : REPORT_NEVER;
    message->expires_ms = validity_end_s(&head->validity, service->now_ms / 1000) * 1000;
    return SMC_OK;
}

static enum smc_err store(struct service *service, struct job *job, struct fault *fault)
{
    struct intake *intake = CONTAINER_OF(job, struct intake, job);
    size_t count = intake->received.party_count;
    struct subscriber line;
    store_find_subscriber(service->store, intake->caller.number, &line);
    intake->stamp = subscriber_local_time(service, &line, service->now_ms);
    TEXT_COPY(intake->language, subscriber_language(service->config, &line));

    enum smc_err err = SMC_OK;
    for (size_t i = 0; i < count && !err; i++)
        err = translate(service, intake, &intake->received.parties[i], &intake->submissions[i],
                        fault);
    for (size_t i = 0; i < count && !err; i++)
        err = accept_submission(service, &intake->submissions[i], fault);
    return err;
}

/* STI 27 3.2.12. */
static uint8_t failure_cause(const struct fault *fault)
{
    bool about_recipient = text_equal(fault->field, "to");
    switch (fault->code) {
    case SMC_OK:
        return 0;
    case SMC_ERR_UNAVAILABLE:
    case SMC_ERR_SYSTEM:
        return FCS_SYSTEM_FAILURE;
    case SMC_ERR_DUPLICATE:
        return FCS_DUPLICATE;
    case SMC_ERR_FORBIDDEN:
        return about_recipient ? FCS_BAD_DESTINATION : FCS_NOT_SUBSCRIBED;
    default:
        return about_recipient ? FCS_BAD_DESTINATION : FCS_UNSPECIFIED;
    }
}

static void answer(struct intake *intake, uint8_t fcs, const struct timestamp *stamp)
{
    void (*answered)(void *, const struct link_answer *) = intake->answered;
    intake_abandon(intake);
    if (!answered)
        return;
    struct writer text = { 0 };
    const char *language =
        stamp ? intake->language
              : dialplan_language(&process_config()->dialplan, intake->caller.number);
    if (fcs)
        CATALOGUE_WRITE(&text, language, catalogue_refusal(fcs), NULL);
    answered(intake->arg,
             &(struct link_answer){
                 .fcs = fcs,
                 .text = fcs ? writer_string(&text) : NULL,
                 .stamp = stamp ? *stamp : (struct timestamp){ clock_wall_ms() / 1000, 0 } });
    writer_free(&text);
}

static void on_deadline(evutil_socket_t fd, short what, void *intake)
{
    (void)fd, (void)what;
    log_warning("a telephone's message was not stored in time");
    answer(intake, FCS_SYSTEM_FAILURE, NULL);
}

static void on_done(struct job *job)
{
    struct intake *intake = CONTAINER_OF(job, struct intake, job);
    uint8_t fcs = failure_cause(&job->fault);
    metrics_count(METRIC_PHONE_SUBMITS, fcs ? "refused" : "accepted", NULL);
    if (fcs)
        log_info("refused a telephone's message", LOG_TEXT("from", intake->caller.number),
                 LOG_TEXT("cause", job->fault.detail));
    if (fcs == FCS_NOT_SUBSCRIBED)
        enrolment_tell_failure(intake->worker, intake->caller.number);
    answer(intake, fcs, intake->stamp.unix_s ? &intake->stamp : NULL);

    for (size_t i = 0; i < LINK_RECIPIENTS_MAX; i++)
        submission_clear(&intake->submissions[i]);
    body_free(&intake->received.body);
    event_free(intake->deadline);
    free(intake);
}

struct intake *intake_start(struct worker *worker, const struct caller *caller,
                            const struct link_message *message,
                            void (*answered)(void *arg, const struct link_answer *answer),
                            void *arg)
{
    struct intake *intake = MEMORY_NEW(struct intake);
    intake->job = (struct job){ .run = store, .done = on_done, .alone = message->party_count > 1 };
    intake->worker = worker;
    intake->answered = answered;
    intake->arg = arg;
    intake->caller = *caller;
    intake->received = *message;
    intake->received.body = body_copy(&message->body);
    intake->deadline = memory_checked(evtimer_new(worker->base, on_deadline, intake));
    timer_start(intake->deadline, process_config()->centre.store_within.ms);
    runner_post(worker->runner, &intake->job);
    return intake;
}

void intake_abandon(struct intake *intake)
{
    intake->answered = NULL;
    event_del(intake->deadline);
}
