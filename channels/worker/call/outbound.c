#include "channels/worker/call/outbound.h"

#include <stdlib.h>

#include "channels/worker/call/envelope.h"
#include "channels/worker/call/outcome.h"
#include "channels/worker/call/port_choice.h"
#include "channels/worker/call/session.h"
#include "channels/worker/record/packets.h"
#include "channels/worker/render/render_pool.h"
#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/numbering/extension.h"
#include "gateway/process/process.h"
#include "gateway/sms/dialplan_address.h"

struct outbound {
    struct session session;
    const struct config *config;
    struct lease lease;
    struct kept_lease *kept;
    bool lease_lost;
    enum channel channel;
    const char *group;

    /* Speech and fax. */
    struct rendering *rendering;
    struct booking booking;

    size_t settled;                  /* the index of the first message that has no outcome yet */
    struct link_message current;     /* of that message */
    struct link_subscription labels; /* likewise */
    struct attempt attempt;          /* likewise */
    bool in_flight;                  /* that message has been given to the link */
    enum cause stopped_by; /* a full memory or a listener's refusal, which holds for the rest */
    bool progressed;
};

static void settle_next(struct outbound *outbound, enum cause cause)
{
    struct session *session = &outbound->session;
    struct attempt *attempt = &outbound->attempt;
    attempt->cause = cause;
    attempt->way_failed = cause == CAUSE_NETWORK && !session->answered;
    attempt->started_ms = session->started_ms;
    attempt->ended_ms = clock_wall_ms();
    attempt->trace = trace_take(&session->trace);
    if (session->tape && session->answered) {
        attempt->trace = attempt->trace ? attempt->trace : json_object();
        json_object_set_new(attempt->trace, "recording", json_string(tape_name(session->tape)));
    }
    if (session->answered) {
        const struct call_quality quality = call_quality(session->call);
        packets_record(&quality, attempt);
    }
    TEXT_COPY(attempt->port, session->call ? session->call->port->name : "");
    lease_keeper_settle(outbound->kept, &outbound->lease.items[outbound->settled++], attempt);
    *attempt = (struct attempt){ 0 };
    outbound->in_flight = false;
}

/* Skips the messages that failed to render, which are settled, and those that await a retry. */
static bool has_message_left(struct outbound *outbound)
{
    const struct piece *pieces = outbound->rendering ? outbound->rendering->pieces : NULL;
    while (pieces && outbound->settled < outbound->lease.count &&
           (pieces[outbound->settled].failure != CAUSE_NONE || pieces[outbound->settled].resting))
        outbound->settled++;
    return outbound->settled < outbound->lease.count;
}

static const struct link_message *on_next(void *arg)
{
    struct outbound *outbound = arg;
    if (outbound->in_flight || outbound->stopped_by != CAUSE_NONE || !has_message_left(outbound) ||
        (outbound->session.worker->stopping && outbound->progressed))
        return NULL;
    const struct piece *piece =
        outbound->rendering ? &outbound->rendering->pieces[outbound->settled] : NULL;
    if (piece && !piece->made)
        return NULL;
    outbound->current = envelope_for(outbound->config, &outbound->lease.items[outbound->settled],
                                     &outbound->labels);
    outbound->current.head.more_waiting = outbound->settled + 1 < outbound->lease.count;
    outbound->current.rendition = piece ? &piece->rendition : NULL;
    outbound->in_flight = true;
    return &outbound->current;
}

static void on_written(void *arg)
{
    session_pause(&((struct outbound *)arg)->session, PAUSE_NONE);
}

/* The next message does not go until the last one's outcome is committed, so that a crash repeats
 * at most one. Speech and fax cannot pause in real time, and there each takes seconds anyway. */
static void await_commit(struct outbound *outbound)
{
    if (has_message_left(outbound) && outbound->session.call &&
        lease_keeper_await(outbound->kept, on_written))
        session_pause(&outbound->session,
                      outbound->channel == CHANNEL_TEXT ? PAUSE_LINK : PAUSE_CLOCK);
}

static void on_sent(void *arg, const struct link_report *report)
{
    struct outbound *outbound = arg;
    struct attempt *attempt = &outbound->attempt;
    enum cause cause = outcome_of_report(report);
    attempt->units_done = report->units_done;
    attempt->repeats_asked = report->repeats_asked;
    attempt->transliterated = report->transliterated;
    attempt->confirmed = report->confirmed;
    attempt->declined = report->declined;
    attempt->opted_out = report->opted_out;
    if (report->detail)
        TEXT_COPY(attempt->detail, report->detail);
    else if (report->fcs)
        TEXT_FORMAT(attempt->detail, "TP-FCS 0x%02x", report->fcs);
    outbound->progressed |= report->units_done > outbound->current.units_done ||
                            (cause != CAUSE_NONE && !cause_info(cause)->temporary);
    if (report->declined || cause == CAUSE_MEMORY_FULL)
        outbound->stopped_by = report->declined ? CAUSE_DECLINED : cause;
    if (cause == CAUSE_NONE)
        return;
    settle_next(outbound, cause);
    if (cause == CAUSE_DELIVERED)
        await_commit(outbound);
}

/* The call's outcome counts as an attempt of the message under way. It counts for the due messages
 * behind that one too if the call delivered nothing, was stopped or was hung up on. */
static void settle_remaining(struct outbound *outbound, enum cause cause, const char *detail)
{
    bool spare_the_rest =
        cause == CAUSE_POSTPONED ||
        (outbound->progressed && outbound->stopped_by == CAUSE_NONE && cause != CAUSE_HUNG_UP);
    while (has_message_left(outbound)) {
        const struct message *message = &outbound->lease.items[outbound->settled].message;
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
    lease_keeper_release(outbound->kept, fruitless ? LEASE_FRUITLESS : LEASE_ENDED);
    session_clear(&outbound->session);
    if (outbound->booking.group) {
        TAILQ_REMOVE(&outbound->session.worker->bookings, &outbound->booking, entry);
        agent_wake(outbound->session.worker->agent);
    }
    if (outbound->rendering)
        rendering_free(outbound->rendering);
    lease_clear(&outbound->lease);
    free(outbound);
}

static void on_ended(struct session *session, enum call_cause cause, const char *detail)
{
    struct outbound *outbound = CONTAINER_OF(session, struct outbound, session);
    const struct call_quality quality =
        session->answered ? call_quality(session->call) : (struct call_quality){ 0 };
    const struct call_ending ending = {
        .cause = outbound->lease_lost || session->pause_ran_out ? CALL_PORT_DOWN : cause,
        .answered = session->answered,
        .link_end = session->link_end,
        .heard_peer = session->trace.heard > 0,
        .progressed = outbound->progressed,
        .channel = outbound->channel,
        .drowned = trace_is_drowned(&session->trace),
        .no_media = quality.media && !quality.expected,
    };
    const char *line_fault = outcome_line_fault(&ending);
    if (line_fault) {
        detail = line_fault;
        TEXT_COPY(outbound->attempt.detail, line_fault);
    }
    finish(outbound,
           outbound->stopped_by != CAUSE_NONE ? outbound->stopped_by : outcome_of_call(&ending),
           detail);
}

static void abandon(struct booking *booking)
{
    struct outbound *outbound = CONTAINER_OF(booking, struct outbound, booking);
    if (booking->state == BOOKING_PREPARING) {
        render_pool_cancel(outbound->rendering);
        outbound->rendering = NULL;
    }
    finish(outbound, CAUSE_POSTPONED, "");
}

static void on_lease_lost(void *arg)
{
    struct outbound *outbound = arg;
    outbound->lease_lost = true;
    if (!outbound->session.call) {
        abandon(&outbound->booking);
        return;
    }
    call_hold(outbound->session.call, false);
    call_hang_up(outbound->session.call, CALL_NORMAL);
}

struct manner {
    const char *protocol;
    const char *calling_number;
    int64_t ring_ms;
};

static struct manner manner_of(const struct outbound *outbound)
{
    const struct config *config = outbound->config;
    if (outbound->channel == CHANNEL_VOICE)
        return (struct manner){ "voice", config->speech.calling_number, config->speech.ring.ms };
    if (outbound->channel == CHANNEL_FAX)
        return (struct manner){ "fax", config->fax.calling_number, config->fax.ring.ms };
    return (struct manner){ outbound->lease.line.protocol, config->centre.calling_number,
                            config->delivery.ring.ms };
}

static struct port *choose_port(const struct outbound *outbound, char called[ADDRESS_TEXT_SIZE + 1])
{
    struct address address =
        dialplan_to_address(&outbound->config->dialplan, outbound->lease.line.number, BOX_NONE);
    return port_choose(outbound->session.worker, outbound->group, address_format(&address, called));
}

static void dial(struct outbound *outbound)
{
    static const struct link_host host = { .next = on_next,
                                           .sent = on_sent,
                                           .frame = session_on_frame };
    const struct config *config = outbound->config;
    const struct manner manner = manner_of(outbound);
    const struct subscriber *line = &outbound->lease.line;
    struct session *session = &outbound->session;
    char called[ADDRESS_TEXT_SIZE + 1], calling[NUMBER_SIZE];
    struct port *port = choose_port(outbound, called);
    if (!port) {
        finish(outbound, CAUSE_NO_ROUTE, "no port has this line");
        return;
    }
    struct link_setup setup = {
        .role = LINK_CENTRE, .calling = true, .config = config, .host = &host, .arg = outbound
    };
    if (outbound->rendering)
        setup.rendition = outbound->rendering->rendition;
    if (!session_open_link(session, manner.protocol, setup, &line->tuning)) {
        finish(outbound, CAUSE_INCOMPATIBLE, "the subscriber's protocol is unknown");
        return;
    }
    int box = outbound->lease.items[0].message.target_box;
    centre_number_present(manner.calling_number,
                          outbound->channel == CHANNEL_TEXT ? line->tuning.suffix : SUFFIX_AS_SET,
                          box == BOX_NONE ? config->centre.default_box : box, calling);
    struct dial_order order = { { calling, called, false },
                                .ring_ms = manner.ring_ms,
                                .line = line->number };
    order.extension = extension_is_line(&config->dialplan, line->number, line->subscribed);
    session->tape =
        recorder_start(session->worker->recorder, config, outbound->lease.line.number, false);
    session->call = port_dial(port, &order, session);
    if (!session->call)
        finish(outbound, CAUSE_POSTPONED, "");
    else if (outbound->channel == CHANNEL_FAX)
        call_expect_fax(session->call);
}

/* The speaking hours or a validity ended while the call was prepared, or the line's record had
 * changed before. */
static bool is_overtaken(const struct outbound *outbound)
{
    for (size_t i = 0; i < outbound->lease.count; i++) {
        const struct message *message = &outbound->lease.items[i].message;
        if (message->stage == STAGE_READY && message->due_ms <= clock_common_ms())
            return true;
    }
    return false;
}

static void on_offer(struct booking *booking)
{
    struct outbound *outbound = CONTAINER_OF(booking, struct outbound, booking);
    char called[ADDRESS_TEXT_SIZE + 1];
    const struct port *port = choose_port(outbound, called);
    bool is_down = port ? !port_status(port).up
                        : !port_group_exists(outbound->session.worker, outbound->group);
    if (is_overtaken(outbound) || is_down) {
        abandon(booking);
    } else if (!port || port_status(port).free_to_dial > 0) {
        booking->state = BOOKING_DIALLED;
        outbound->session.started_ms = clock_wall_ms();
        dial(outbound);
    }
}

static void settle_failed_piece(struct outbound *outbound, size_t index)
{
    const struct piece *piece = &outbound->rendering->pieces[index];
    struct attempt attempt = { .cause = piece->failure,
                               .started_ms = outbound->session.started_ms,
                               .ended_ms = clock_wall_ms() };
    TEXT_COPY(attempt.detail, piece->detail);
    lease_keeper_settle(outbound->kept, &outbound->lease.items[index], &attempt);
}

static void on_rendered(void *arg)
{
    struct outbound *outbound = arg;
    bool any_made = false, any_ended = false;
    outbound->booking.state = BOOKING_READY;
    for (size_t i = 0; i < outbound->rendering->count; i++) {
        const struct piece *piece = &outbound->rendering->pieces[i];
        any_made |= piece->made;
        any_ended |= piece->failure == CAUSE_INCOMPATIBLE;
        if (piece->failure != CAUSE_NONE)
            settle_failed_piece(outbound, i);
    }
    if (any_made)
        agent_wake(outbound->session.worker->agent);
    else
        finish(outbound, any_ended ? CAUSE_POSTPONED : CAUSE_NOT_RENDERED,
               "not tried, since the messages before it failed");
}

static void render(struct outbound *outbound)
{
    struct worker *worker = outbound->session.worker;
    outbound->booking =
        (struct booking){ .group = outbound->group, .offer = on_offer, .abandon = abandon };
    TAILQ_INSERT_TAIL(&worker->bookings, &outbound->booking, entry);
    outbound->rendering = rendering_new(outbound->config, &outbound->lease);
    render_pool_order(worker->pool, outbound->rendering, on_rendered, outbound);
}

/* Ends the messages at the head of the lease that the line's protocol cannot carry. False when no
 * message is left that is worth a call. The link finds any others as it comes to them. */
static bool drop_unsuitable(struct outbound *outbound)
{
    const struct lease *lease = &outbound->lease;
    while (has_message_left(outbound)) {
        struct fault fault;
        struct link_message message =
            envelope_for(outbound->config, &lease->items[outbound->settled], &outbound->labels);
        if (link_check(lease->line.protocol, outbound->config, &message, &fault) == SMC_OK)
            break;
        TEXT_COPY(outbound->attempt.detail, fault.detail);
        settle_next(outbound, CAUSE_INCOMPATIBLE);
    }
    bool any_due = outbound->settled == 0;
    for (size_t i = outbound->settled; i < lease->count; i++)
        any_due |= lease->items[i].message.stage == STAGE_READY;
    return any_due;
}

void outbound_start(struct worker *worker, const char *group, struct lease *lease, int64_t taken_ms)
{
    struct outbound *outbound = MEMORY_NEW(struct outbound);
    session_init(&outbound->session, worker, on_ended);
    outbound->config = process_config();
    outbound->channel = lease->items[0].message.channel;
    outbound->group = group;
    outbound->lease = *lease;
    *lease = (struct lease){ 0 };
    outbound->kept =
        lease_keeper_keep(worker->keeper, outbound->lease.id, taken_ms, on_lease_lost, outbound);
    /* We may have been paused since the lease was taken, for longer than it lasts. */
    bool may_go = !worker->stopping &&
                  clock_steady_ms() - taken_ms <= outbound->config->delivery.lease.ms / 2;
    if (may_go && outbound->channel != CHANNEL_TEXT)
        render(outbound);
    else if (may_go && drop_unsuitable(outbound))
        dial(outbound);
    else
        finish(outbound, CAUSE_POSTPONED, "");
}
