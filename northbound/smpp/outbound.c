#include "northbound/smpp/outbound.h"

#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"
#include "gateway/process/process.h"
#include "northbound/smpp/peer_state.h"
#include "northbound/smpp/translate.h"

enum { BEHIND_WAIT_MS = 20 };

/* One message. Its parts go one after the other, so that it can resume at any of them. */
struct flight {
    TAILQ_ENTRY(flight) link;
    struct load *load;
    const struct leased_message *leased;
    struct attempt attempt;
    bool awaits_receipt;
    uint32_t sequence;
    int64_t sent_ms;
};
TAILQ_HEAD(flights, flight);

struct load {
    struct lease lease;
    struct kept_lease *kept;
    size_t unfinished;
};

struct outbound {
    struct session *session;
    struct flights waiting, sent;
    int sent_count;
    struct event *pump;
    int64_t rest_until_ms;
    bool hungry; /* the queue is worth a look */

    struct job take;
    bool taking;
    char peer[NAME_SIZE];
    size_t limit;
    int64_t asked_ms;
    struct lease taken;
};

static void pump_in(struct outbound *outbound, int64_t wait_ms)
{
    if (wait_ms > 0)
        timer_start(outbound->pump, wait_ms);
    else
        event_active(outbound->pump, 0, 0);
}

/* A postponed message needs no record, unless some of its parts have gone. */
static void land(struct flight *flight, enum cause cause)
{
    struct load *load = flight->load;
    flight->attempt.cause = cause;
    flight->attempt.ended_ms = clock_wall_ms();
    if (cause != CAUSE_POSTPONED || flight->attempt.units_done > flight->leased->message.units_done)
        lease_keeper_settle(load->kept, flight->leased, &flight->attempt);
    free(flight);
    if (--load->unfinished > 0)
        return;
    lease_keeper_release(load->kept, LEASE_ENDED);
    lease_clear(&load->lease);
    free(load);
}

static void give_back(struct flights *flights)
{
    for (struct flight *flight = TAILQ_FIRST(flights), *next; flight; flight = next) {
        next = TAILQ_NEXT(flight, link);
        land(flight, CAUSE_POSTPONED);
    }
    TAILQ_INIT(flights);
}

void outbound_abandon(struct session *session)
{
    give_back(&session->outbound->sent);
    give_back(&session->outbound->waiting);
    session->outbound->sent_count = 0;
}

static void on_lease_lost(void *session)
{
    session_close(session, "its lease ran out");
}

static void board(struct outbound *outbound)
{
    struct session *session = outbound->session;
    size_t count = outbound->taken.count;
    struct load *load = MEMORY_NEW(struct load);
    load->lease = outbound->taken;
    outbound->taken = (struct lease){ 0 };
    load->kept = lease_keeper_keep(session->hub->keeper, load->lease.lease_id, outbound->asked_ms,
                                   on_lease_lost, session);
    load->unfinished = count;
    for (size_t i = 0; i < count; i++) {
        struct message *message = &load->lease.items[i].message;
        /* With the same reference on every attempt, since the next one may resume it. */
        if (session->remote)
            content_fit(&message->body, session->remote->peer.alphabet, (uint16_t)message->seq);

        struct flight *flight = MEMORY_NEW(struct flight);
        flight->load = load;
        flight->leased = &load->lease.items[i];
        flight->attempt.units_done = message->units_done;
        flight->attempt.started_ms = clock_wall_ms();
        TEXT_COPY(flight->attempt.port, outbound->peer);
        TAILQ_INSERT_TAIL(&outbound->waiting, flight, link);
    }
    if (session->state != SESSION_BOUND)
        give_back(&outbound->waiting);
}

static enum smc_err take(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct outbound *outbound = CONTAINER_OF(job, struct outbound, take);
    lease_clear(&outbound->taken);
    lease_take_queue(service, CHANNEL_SMPP, outbound->peer, outbound->limit, &outbound->taken);
    return SMC_OK;
}

static void on_taken(struct job *job)
{
    struct outbound *outbound = CONTAINER_OF(job, struct outbound, take);
    outbound->taking = false;
    outbound->session->jobs--;
    if (job->fault.code == SMC_OK && outbound->taken.count > 0) {
        outbound->hungry |= outbound->taken.count == outbound->limit;
        board(outbound);
    }
    lease_clear(&outbound->taken);
    pump_in(outbound, 0);
}

static void start_taking(struct outbound *outbound, const struct smpp_peer *peer)
{
    struct session *session = outbound->session;
    /* Quick peers can outrun the recording of their responses, which a lease does not outwait. */
    if (lease_keeper_is_behind(session->hub->keeper)) {
        pump_in(outbound, BEHIND_WAIT_MS);
        return;
    }
    outbound->hungry = false;
    outbound->taking = true;
    session->jobs++;
    TEXT_COPY(outbound->peer, peer->who.name);
    outbound->limit = (size_t)(peer->rate && peer->rate < peer->window ? peer->rate : peer->window);
    outbound->asked_ms = clock_steady_ms();
    north_post(session->hub->north, session->hub->traffic, &outbound->take);
}

static void send_part(struct outbound *outbound, struct flight *flight, int64_t now_ms)
{
    struct session *session = outbound->session;
    const struct smpp_peer *peer = &session->remote->peer;
    const struct message *message = &flight->leased->message;
    struct pdu pdu;
    TAILQ_REMOVE(&outbound->waiting, flight, link);
    if (flight->attempt.units_done >= message->body.count) { /* its text has been erased */
        land(flight, CAUSE_INCOMPATIBLE);
        return;
    }
    /* Its name may have gone to another tenant while these waited. */
    if ((message->kind == KIND_RECEIPT || message->kind == KIND_FORWARD) &&
        !smpp_peer_serves(peer, message->tenant_id)) {
        land(flight, CAUSE_BARRED);
        return;
    }
    translate_part(peer, session->version, message, flight->attempt.units_done, &pdu,
                   &session->hub->storage);
    flight->awaits_receipt = translate_awaits_receipt(peer, message);
    flight->sequence = session_ask(session, &pdu);
    flight->sent_ms = now_ms;
    TAILQ_INSERT_TAIL(&outbound->sent, flight, link);
    outbound->sent_count++;
}

static void on_pump(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct outbound *outbound = arg;
    struct peer_state *remote = outbound->session->remote;
    int64_t now_ms = clock_steady_ms(), wait_ms = outbound->rest_until_ms - now_ms;
    if (outbound->session->state != SESSION_BOUND)
        return;
    for (struct flight *flight = TAILQ_FIRST(&outbound->waiting), *next;
         flight && wait_ms <= 0 && outbound->sent_count < remote->peer.window; flight = next) {
        next = TAILQ_NEXT(flight, link);
        wait_ms = peer_state_pace_ms(remote, &remote->outgoing, 1);
        if (wait_ms == 0)
            send_part(outbound, flight, now_ms);
    }
    if (wait_ms > 0)
        pump_in(outbound, wait_ms);
    else if (outbound->hungry && !outbound->taking && TAILQ_EMPTY(&outbound->waiting) &&
             outbound->sent_count < remote->peer.window)
        start_taking(outbound, &remote->peer);
}

void outbound_wake(struct session *session)
{
    if (session->state != SESSION_BOUND || !session_may_send(session))
        return;
    session->outbound->hungry = true;
    pump_in(session->outbound, 0);
}

static void part_taken(struct outbound *outbound, struct flight *flight, const char *remote_id)
{
    const struct message *message = &flight->leased->message;
    struct attempt *attempt = &flight->attempt;
    if (flight->awaits_receipt)
        receipt_matching_trace_part(&attempt->trace, remote_id,
                                    translate_reference(message, attempt->units_done));
    if (++attempt->units_done < message->body.count)
        TAILQ_INSERT_HEAD(&outbound->waiting, flight, link);
    else
        land(flight, flight->awaits_receipt ? CAUSE_HANDED_ON : CAUSE_DELIVERED);
}

static void part_refused(struct outbound *outbound, struct flight *flight, uint32_t status)
{
    char spare[12];
    enum cause cause = translate_refusal(status);
    TEXT_COPY(flight->attempt.detail, pdu_status_name(status, spare));
    land(flight, cause);
    if (cause != CAUSE_POSTPONED)
        return;
    /* All go back, so that they keep their order and another bind can take them meanwhile. */
    outbound->rest_until_ms = clock_steady_ms() + process_config()->smpp.throttle_pause.ms;
    give_back(&outbound->waiting);
}

void outbound_take_response(struct session *session, const struct pdu *pdu)
{
    struct outbound *outbound = session->outbound;
    struct flight *flight = TAILQ_FIRST(&outbound->sent);
    while (flight && flight->sequence != pdu->sequence)
        flight = TAILQ_NEXT(flight, link);
    if (!flight || pdu->command == ENQUIRE_LINK_RESP)
        return;
    TAILQ_REMOVE(&outbound->sent, flight, link);
    outbound->sent_count--;
    if (pdu->status == ESME_ROK && pdu->command != GENERIC_NACK)
        part_taken(outbound, flight, pdu->message_id);
    else
        part_refused(outbound, flight, pdu->status ? pdu->status : ESME_RUNKNOWNERR);
    pump_in(outbound, 0);
}

bool outbound_is_idle(const struct session *session)
{
    return session->outbound->sent_count == 0;
}

bool outbound_is_overdue(const struct session *session, int64_t sent_before_ms)
{
    const struct flight *oldest = TAILQ_FIRST(&session->outbound->sent);
    return oldest && oldest->sent_ms < sent_before_ms;
}

struct outbound *outbound_new(struct session *session)
{
    struct outbound *outbound = MEMORY_NEW(struct outbound);
    outbound->session = session;
    outbound->take = (struct job){ .run = take, .done = on_taken };
    outbound->pump = memory_checked(event_new(session->hub->north->base, -1, 0, on_pump, outbound));
    TAILQ_INIT(&outbound->waiting);
    TAILQ_INIT(&outbound->sent);
    return outbound;
}

void outbound_free(struct outbound *outbound)
{
    event_free(outbound->pump);
    free(outbound);
}
