#include "channels/worker/call/inbound.h"

#include <stdlib.h>

#include "channels/worker/call/incoming_rules.h"
#include "channels/worker/call/refusal.h"
#include "channels/worker/call/session.h"
#include "channels/worker/menu/menu_session.h"
#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"
#include "gateway/process/process.h"
#include "gateway/store/subscribers.h"

struct inbound {
    struct session session;
    struct caller caller;
    struct submit *submit;      /* the message that is being stored */
    struct menu_session *visit; /* on a call to an on-demand service */
    unsigned accepted, refused;

    /* The line is leased meanwhile, or a reply would be dialled while it is still busy. */
    struct job hold;
    bool hold_pending;
    int64_t hold_asked_ms;
    struct lease held;
    struct kept_lease *kept;

    /* The same job reads the line's tuning. The call rings until then, but not for ever: with the
     * database away, the telephone must still be told that its message was not stored. */
    struct line_tuning tuning;
    struct event *answer_deadline;
};

static void answer(struct inbound *inbound, const struct line_tuning *tuning);

static void free_when_unused(struct inbound *inbound)
{
    if (inbound->session.call || inbound->hold_pending)
        return;
    if (inbound->kept)
        lease_keeper_release(inbound->kept, LEASE_ENDED);
    if (inbound->answer_deadline)
        event_free(inbound->answer_deadline);
    session_clear(&inbound->session);
    free(inbound);
}

static enum smc_err hold_line(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct inbound *inbound = CONTAINER_OF(job, struct inbound, hold);
    struct subscriber line;
    store_find_subscriber(service->store, inbound->caller.number, &line);
    inbound->tuning = line.tuning;
    lease_hold_line(service, inbound->caller.number, &inbound->held);
    return SMC_OK;
}

/* The telephone's call needs no lease to go on. */
static void ignore_lost_lease(void *arg)
{
    (void)arg;
}

static void on_line_held(struct job *job)
{
    struct inbound *inbound = CONTAINER_OF(job, struct inbound, hold);
    inbound->hold_pending = false;
    if (job->fault.code == SMC_OK && inbound->held.id)
        inbound->kept = lease_keeper_keep(inbound->session.worker->keeper, inbound->held.id,
                                          inbound->hold_asked_ms, ignore_lost_lease, NULL);
    answer(inbound, &inbound->tuning);
    free_when_unused(inbound);
}

static void on_stored(void *arg, const struct link_answer *answer)
{
    struct inbound *inbound = arg;
    inbound->submit = NULL;
    ++*(answer->fcs ? &inbound->refused : &inbound->accepted);
    link_answer(inbound->session.link, answer);
    call_hold(inbound->session.call, false);
}

static void on_received(void *arg, const struct link_message *message)
{
    struct inbound *inbound = arg;
    if (inbound->submit)
        submit_abandon(inbound->submit);
    call_hold(inbound->session.call, true);
    inbound->caller.access.protocol = link_protocol(inbound->session.link);
    inbound->submit =
        submit_start(inbound->session.worker, &inbound->caller, message, on_stored, inbound);
}

static void on_requested(void *arg, uint32_t service_code)
{
    struct inbound *inbound = arg;
    inbound->caller.access.protocol = link_protocol(inbound->session.link);
    inbound->visit = menu_session_start(&inbound->session, &inbound->caller, service_code);
}

static void on_replied(void *arg, const struct link_reply *reply)
{
    const struct inbound *inbound = arg;
    menu_session_reply(inbound->visit, reply);
}

static const struct link_message *nothing_to_send(void *arg)
{
    (void)arg;
    return NULL;
}

static void on_ended(struct session *session, enum call_cause cause, const char *detail)
{
    struct inbound *inbound = CONTAINER_OF(session, struct inbound, session);
    const struct call_quality quality = call_quality(session->call);
    log_info("incoming call", LOG_TEXT("port", session->call->port->name),
             LOG_TEXT("from", inbound->caller.number), LOG_INT("accepted", inbound->accepted),
             LOG_INT("refused", inbound->refused), LOG_INT("frames", session->trace.heard),
             LOG_INT("level_dbm0", session->trace.level_dbm0),
             LOG_INT("snr_db", session->trace.snr_db), LOG_INT("packets", quality.expected),
             LOG_INT("packets_lost", quality.lost),
             LOG_TEXT("end", *detail ? detail : call_cause_name(cause)));
    if (inbound->submit)
        submit_abandon(inbound->submit);
    if (inbound->visit)
        menu_session_end(inbound->visit);
    session->call = NULL;
    free_when_unused(inbound);
}

/* Does nothing once the call is answered or over. */
static void answer(struct inbound *inbound, const struct line_tuning *tuning)
{
    static const struct link_host host = { .next = nothing_to_send,
                                           .received = on_received,
                                           .frame = session_on_frame,
                                           .requested = on_requested,
                                           .replied = on_replied };
    struct session *session = &inbound->session;
    const struct link_setup setup = {
        .role = LINK_CENTRE, .config = process_config(), .host = &host, .arg = inbound
    };
    if (!session->call || session->link)
        return;
    session_open_link(session, inbound->caller.access.protocol, setup, tuning);
    session->tape =
        recorder_start(session->worker->recorder, setup.config, inbound->caller.number, true);
    call_answer(session->call);
}

static void on_answer_deadline(evutil_socket_t fd, short what, void *inbound)
{
    (void)fd, (void)what;
    answer(inbound, &(struct line_tuning){ 0 });
}

static void look_up_line(struct inbound *inbound, const struct config *config)
{
    struct worker *worker = inbound->session.worker;
    inbound->hold = (struct job){ .run = hold_line, .done = on_line_held };
    inbound->hold_pending = true;
    inbound->hold_asked_ms = clock_steady_ms();
    inbound->answer_deadline =
        memory_checked(evtimer_new(worker->base, on_answer_deadline, inbound));
    timer_start(inbound->answer_deadline, config->centre.store_within.ms);
    runner_post(worker->runner, &inbound->hold);
}

void inbound_offer(struct worker *worker, struct call *call, const struct call_numbers *numbers)
{
    const struct config *config = process_config();
    const struct incoming_numbers read = incoming_rules_apply(config, call->port, numbers);
    struct access access;
    if (worker->stopping) {
        refusal_report(NULL, call->port, numbers, REFUSAL_STOPPING);
        call_hang_up(call, CALL_CONGESTION);
        return;
    }
    if (!access_find(config, read.called, &access)) {
        refusal_report(NULL, call->port, numbers, REFUSAL_UNKNOWN_NUMBER);
        call_hang_up(call, CALL_UNASSIGNED);
        return;
    }

    struct inbound *inbound = MEMORY_NEW(struct inbound);
    session_init(&inbound->session, worker, on_ended);
    inbound->session.call = call;
    inbound->caller.access = access;
    call->user = &inbound->session;

    /* STI 27 clause 1: the number is used even when the caller asked for secrecy. */
    struct number number;
    if (dialplan_parse(&config->dialplan, read.calling, NULL, &number, NULL) == SMC_OK) {
        TEXT_COPY(inbound->caller.number, number.text);
        look_up_line(inbound, config);
    } else {
        answer(inbound, &inbound->tuning);
    }
}
