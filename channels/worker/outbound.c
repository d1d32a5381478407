#include "channels/worker/outbound.h"

#include <stdlib.h>

#include "channels/worker/access.h"
#include "channels/worker/envelope.h"
#include "channels/worker/outcome.h"
#include "channels/worker/port_choice.h"
#include "channels/worker/session.h"
#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/process.h"
#include "gateway/base/text.h"

struct outbound {
    struct session session;
    const struct config *config;
    struct consignment consignment;
    struct lease *lease;
    bool lease_lost;

    size_t settled;              /* the parcels before this one have their outcome */
    struct link_message current; /* for parcels[settled] */
    struct attempt attempt;      /* likewise */
    bool in_flight;              /* the link has had that parcel, and it has no outcome yet */
    bool memory_full;
    bool progressed;
};

static void settle_next(struct outbound *outbound, enum cause cause)
{
    struct session *session = &outbound->session;
    struct attempt *attempt = &outbound->attempt;
    attempt->cause = cause;
    attempt->started_ms = session->started_ms;
    attempt->ended_ms = clock_wall_ms();
    attempt->trace = trace_take(&session->trace);
    if (session->tape && session->answered) {
        attempt->trace = attempt->trace ? attempt->trace : json_object();
        json_object_set_new(attempt->trace, "recording", json_string(tape_name(session->tape)));
    }
    TEXT_COPY(attempt->port, session->call ? session->call->port->name : "");
    courier_settle(outbound->lease, &outbound->consignment.parcels[outbound->settled++], attempt);
    *attempt = (struct attempt){ 0 };
    outbound->in_flight = false;
}

static const struct link_message *on_next(void *arg)
{
    struct outbound *outbound = arg;
    if (outbound->in_flight || outbound->memory_full ||
        outbound->settled == outbound->consignment.count ||
        (outbound->session.worker->stopping && outbound->progressed))
        return NULL;
    outbound->current =
        envelope_for(outbound->config, &outbound->consignment.parcels[outbound->settled]);
    outbound->current.head.more_waiting = outbound->settled + 1 < outbound->consignment.count;
    outbound->in_flight = true;
    return &outbound->current;
}

static void on_sent(void *arg, const struct link_report *report)
{
    struct outbound *outbound = arg;
    struct attempt *attempt = &outbound->attempt;
    enum cause cause = outcome_of_report(report);
    attempt->units_done = report->units_done;
    attempt->transliterated = report->transliterated;
    if (report->detail)
        TEXT_COPY(attempt->detail, report->detail);
    else if (report->fcs)
        TEXT_FORMAT(attempt->detail, "TP-FCS 0x%02x", report->fcs);
    outbound->progressed |= report->units_done > outbound->current.units_done ||
                            (cause != CAUSE_NONE && !cause_info(cause)->temporary);
    outbound->memory_full = cause == CAUSE_MEMORY_FULL;
    if (cause != CAUSE_NONE)
        settle_next(outbound, cause);
}

/* The message under way always bears the outcome. Those behind it do only when the call got
 * nowhere or the memory is full, and then only the ones that were due. */
static void settle_remaining(struct outbound *outbound, enum cause cause, const char *detail)
{
    bool spare_the_rest =
        cause == CAUSE_POSTPONED || (outbound->progressed && !outbound->memory_full);
    while (outbound->settled < outbound->consignment.count) {
        const struct message *message = &outbound->consignment.parcels[outbound->settled].message;
        bool advanced = outbound->attempt.units_done > message->units_done;
        bool bears_it = outbound->in_flight ? advanced || cause != CAUSE_POSTPONED
                                            : !spare_the_rest && message->stage == STAGE_READY;
        if (!bears_it) {
            outbound->attempt = (struct attempt){ 0 };
            outbound->in_flight = false;
            outbound->settled++;
            continue;
        }
        if (!*outbound->attempt.detail)
            TEXT_COPY(outbound->attempt.detail, detail);
        settle_next(outbound, cause);
    }
}

static void finish(struct outbound *outbound, enum cause cause, const char *detail)
{
    bool fruitless = !outbound->progressed && cause != CAUSE_POSTPONED;
    settle_remaining(outbound, cause, detail);
    courier_release(outbound->lease, fruitless ? LEASE_FRUITLESS : LEASE_ENDED);
    session_clear(&outbound->session);
    consignment_clear(&outbound->consignment);
    free(outbound);
}

static void on_ended(struct session *session, enum call_cause cause, const char *detail)
{
    struct outbound *outbound = CONTAINER_OF(session, struct outbound, session);
    const struct call_ending ending = {
        .cause = outbound->lease_lost ? CALL_PORT_DOWN : cause,
        .answered = session->answered,
        .link_end = session->link_end,
        .heard_peer = session->trace.heard > 0,
        .progressed = outbound->progressed,
    };
    finish(outbound, outbound->memory_full ? CAUSE_MEMORY_FULL : outcome_of_call(&ending), detail);
}

static void on_lease_lost(void *arg)
{
    struct outbound *outbound = arg;
    outbound->lease_lost = true;
    call_hang_up(outbound->session.call, CALL_NORMAL);
}

static void dial(struct outbound *outbound, const char *group)
{
    static const struct link_host host = { .next = on_next,
                                           .sent = on_sent,
                                           .frame = session_on_frame };
    const struct config *config = outbound->config;
    const struct subscriber *line = &outbound->consignment.line;
    struct session *session = &outbound->session;
    char called[ADDRESS_TEXT_SIZE + 1], calling[NUMBER_SIZE];
    struct address address = dialplan_to_address(&config->dialplan, line->number, BOX_NONE);
    address_format(&address, called);
    access_calling_number(config->centre.calling_number,
                          outbound->consignment.parcels[0].message.target_box, calling);

    struct port *port = port_choose(session->worker, group, called);
    if (!port) {
        finish(outbound, CAUSE_NO_ROUTE, "no port has this line");
        return;
    }
    session->link = link_new(line->protocol, &(struct link_setup){ .role = LINK_CENTRE,
                                                                   .calling = true,
                                                                   .config = config,
                                                                   .host = &host,
                                                                   .arg = outbound });
    if (!session->link) {
        finish(outbound, CAUSE_INCOMPATIBLE, "the subscriber's protocol is unknown");
        return;
    }
    const struct dial_order order = { { calling, called, false }, config->delivery.ring.ms };
    session->tape = recorder_start(session->worker->recorder, config, line->number, false);
    session->call = port_dial(port, &order, session);
    if (!session->call)
        finish(outbound, CAUSE_POSTPONED, "");
}

void outbound_start(struct worker *worker, const char *group, struct consignment *consignment,
                    int64_t taken_ms)
{
    struct outbound *outbound = MEMORY_NEW(struct outbound);
    session_init(&outbound->session, worker, on_ended);
    outbound->config = process_config();
    outbound->consignment = *consignment;
    *consignment = (struct consignment){ 0 };
    outbound->lease = courier_keep(worker->courier, outbound->consignment.lease_id, taken_ms,
                                   on_lease_lost, outbound);
    /* We may have been paused since the lease was taken, for longer than it lasts. */
    if (worker->stopping || clock_steady_ms() - taken_ms > outbound->config->delivery.lease.ms / 2)
        finish(outbound, CAUSE_POSTPONED, "");
    else if (outbound->consignment.parcels[0].message.channel != CHANNEL_TEXT)
        finish(outbound, CAUSE_INCOMPATIBLE, "this worker delivers only text");
    else
        dial(outbound, group);
}
