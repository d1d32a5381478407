#include "channels/worker/call/submit.h"

#include <stdlib.h>

#include "channels/worker/call/enrolment.h"
#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"
#include "gateway/locale/catalogue.h"
#include "gateway/model/contact_list.h"
#include "gateway/process/metrics.h"
#include "gateway/process/process.h"
#include "gateway/service/deliver/subscriber.h"
#include "gateway/service/dispatch/dispatch.h"
#include "gateway/service/subscriber/command/run.h"
#include "gateway/sms/dialplan_address.h"
#include "gateway/sms/pid.h"

struct submit {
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
    bool subscribed;              /* likewise */
    bool cut_command; /* refused although it is stored, so that the telephone sends no more of it */
};

struct submission submit_submission(const struct caller *caller)
{
    struct submission submission = { .message = MESSAGE_BLANK,
                                     .protocol = caller->access.protocol,
                                     .access_tenant = caller->access.tenant };
    submission.message.origin = ORIGIN_LINE;
    TEXT_COPY(submission.message.sender, caller->number);
    submission.message.sender_box = caller->access.box;
    return submission;
}

/* Mail has its address in the text, as a command does, and TP-DA says nothing. */
static bool is_for_the_centre(const struct submit *submit, const struct link_party *party)
{
    const char *service_number = language_find(submit->language)->service_number;
    return submit->received.head.pid == PID_MAIL ||
           (service_number && text_equal(party->address.text, service_number));
}

static enum smc_err translate(const struct service *service, struct submit *submit,
                              const struct link_party *party, struct submission *out,
                              struct fault *fault)
{
    const struct tpdu *head = &submit->received.head;
    struct number to = contact_centre_number(service->config);
    enum smc_err err =
        is_for_the_centre(submit, party)
            ? SMC_OK
            : dialplan_from_address(&service->config->dialplan, &party->address, "to", &to, fault);
    if (err)
        return err;

    submission_clear(out);
    *out = submit_submission(&submit->caller);
    out->reject_duplicates = head->reject_duplicates;
    struct message *message = &out->message;
    if (submit->received.box > 0)
        message->sender_box = submit->received.box;
    TEXT_COPY(message->recipient, to.text);
    /* YD/T's box 0 is the line's common one, which here is the default box. */
    message->recipient_box = party->box > 0 ? party->box : to.box;
    message->pid = head->pid;
    message->mr = head->mr;
    message->body = body_copy(&submit->received.body);
    message->report_wish = head->status_report ? REPORT_ALWAYS : REPORT_NEVER;
    message->expires_ms = validity_end_s(&head->validity, service->now_ms / 1000) * 1000;
    message->single_shot = validity_is_single_shot(&head->validity);
    if (submit->received.may_continue && contact_is_command(service->config, message)) {
        command_mark_as_cut(message);
        submit->cut_command = true;
    }
    return SMC_OK;
}

static enum smc_err store(struct service *service, struct job *job, struct fault *fault)
{
    struct submit *submit = CONTAINER_OF(job, struct submit, job);
    size_t count = submit->received.party_count;
    struct subscriber line;
    store_find_subscriber(service->store, submit->caller.number, &line);
    submit->stamp = subscriber_local_time(service, &line, service->now_ms);
    submit->subscribed = line.subscribed;
    TEXT_COPY(submit->language, subscriber_written_language(service->config, &line));

    enum smc_err err = SMC_OK;
    for (size_t i = 0; i < count && !err; i++)
        err = translate(service, submit, &submit->received.parties[i], &submit->submissions[i],
                        fault);
    for (size_t i = 0; i < count && !err; i++)
        err = dispatch_submission(service, &submit->submissions[i], fault);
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
    case SMC_ERR_NO_CREDIT:
    case SMC_ERR_OPTED_OUT:
        return about_recipient ? FCS_BAD_DESTINATION : FCS_NOT_SUBSCRIBED;
    default:
        return about_recipient ? FCS_BAD_DESTINATION : FCS_UNSPECIFIED;
    }
}

/* For when the line's record could not be read. */
static const char *assumed_language(const struct caller *caller)
{
    struct subscriber line = subscriber_blank(caller->number);
    TEXT_COPY(line.protocol, caller->access.protocol);
    return subscriber_written_language(process_config(), &line);
}

/* A subscriber gets that code when its tenant is suspended or has no credit. */
static enum phrase refusal(const struct submit *submit, uint8_t fcs)
{
    return fcs == FCS_NOT_SUBSCRIBED && submit->subscribed ? PHRASE_REFUSED
                                                           : catalogue_refusal(fcs);
}

static void answer(struct submit *submit, uint8_t fcs, const struct timestamp *stamp)
{
    void (*answered)(void *, const struct link_answer *) = submit->answered;
    submit_abandon(submit);
    if (!answered)
        return;
    struct writer text = { 0 };
    if (fcs)
        CATALOGUE_WRITE(&text, stamp ? submit->language : assumed_language(&submit->caller),
                        refusal(submit, fcs), NULL);
    answered(submit->arg,
             &(struct link_answer){
                 .fcs = fcs,
                 .text = fcs ? writer_string(&text) : NULL,
                 .stamp = stamp ? *stamp : (struct timestamp){ clock_wall_ms() / 1000, 0 } });
    writer_free(&text);
}

static void on_deadline(evutil_socket_t fd, short what, void *submit)
{
    (void)fd, (void)what;
    log_warning("a telephone's message was not stored in time");
    answer(submit, FCS_SYSTEM_FAILURE, NULL);
}

static void on_done(struct job *job)
{
    struct submit *submit = CONTAINER_OF(job, struct submit, job);
    if (submit->cut_command && !job->fault.code)
        fault_describe(&job->fault, SMC_ERR_TOO_LONG, "text", "a command fills its message");
    uint8_t fcs = failure_cause(&job->fault);
    metrics_count(METRIC_PHONE_SUBMITS, fcs ? "refused" : "accepted", NULL);
    if (fcs)
        log_info("refused a telephone's message", LOG_TEXT("from", submit->caller.number),
                 LOG_TEXT("cause", job->fault.detail));
    if (fcs == FCS_NOT_SUBSCRIBED)
        enrolment_tell_failure(submit->worker, submit->caller.number);
    answer(submit, fcs, submit->stamp.unix_s ? &submit->stamp : NULL);

    for (size_t i = 0; i < LINK_RECIPIENTS_MAX; i++)
        submission_clear(&submit->submissions[i]);
    body_free(&submit->received.body);
    event_free(submit->deadline);
    free(submit);
}

struct submit *submit_start(struct worker *worker, const struct caller *caller,
                            const struct link_message *message,
                            void (*answered)(void *arg, const struct link_answer *answer),
                            void *arg)
{
    struct submit *submit = MEMORY_NEW(struct submit);
    submit->job = (struct job){ .run = store, .done = on_done, .alone = message->party_count > 1 };
    submit->worker = worker;
    submit->answered = answered;
    submit->arg = arg;
    submit->caller = *caller;
    submit->received = *message;
    submit->received.body = body_copy(&message->body);
    submit->deadline = memory_checked(evtimer_new(worker->base, on_deadline, submit));
    timer_start(submit->deadline, process_config()->centre.store_within.ms);
    runner_post(worker->runner, &submit->job);
    return submit;
}

void submit_abandon(struct submit *submit)
{
    submit->answered = NULL;
    event_del(submit->deadline);
}
