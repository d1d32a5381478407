#include "northbound/smpp/session.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"
#include "northbound/smpp/stream.h"
#include "northbound/smpp/translate.h"

enum { OUTPUT_MAX = 256 << 10, SEQUENCE_MAX = 0x7fffffff, FAREWELL_MS = 2000 };

static const char SILENT[] = "the peer does not respond";

void session_enter(struct session *session, enum session_state state)
{
    session->state = state;
    session->state_ms = clock_steady_ms();
    if (state == SESSION_BOUND) {
        session->outlet =
            outlet_open(session->hub->agent, session->peer->settings.who.name, session);
        session->outlet->pace = &session->peer->outgoing;
    } else if (session->outlet && state < SESSION_ENDING) {
        outlet_changed(session->outlet);
    } else if (session->outlet) {
        outlet_close(session->outlet);
        session->outlet = NULL;
    }
}

static const char *peer_name(const struct session *session)
{
    return session->peer ? session->peer->settings.who.name : "";
}

static void on_output_change(struct evbuffer *output, const struct evbuffer_cb_info *change,
                             void *arg)
{
    (void)output;
    struct session *session = arg;
    if (change->n_deleted || change->orig_size == 0)
        session->flushed_ms = clock_steady_ms();
}

void session_close(struct session *session, const char *why)
{
    if (session->state == SESSION_CLOSED)
        return;
    bool was_orderly = session->farewell && session->bound_at_ms;
    LOG_AT(!session->peer ? LOG_LEVEL_DEBUG
           : was_orderly  ? LOG_LEVEL_INFO
                          : LOG_LEVEL_WARNING,
           "SMPP connection closed", LOG_TEXT("peer", peer_name(session)),
           LOG_TEXT("address", session->address),
           LOG_TEXT("cause", session->farewell ? session->farewell : why), LOG_INT(NULL, 0));
    session_enter(session, SESSION_CLOSED);
    if (session->peer)
        session->hub->events->closing(session, session->farewell ? session->farewell : why);
    session->peer = NULL;
    session->hub->open_count--;
    evbuffer_remove_cb(bufferevent_get_output(session->stream), on_output_change, session);
    stream_close(session->stream);
    session->stream = NULL;
}

void session_end(struct session *session, const char *why)
{
    if (session->state >= SESSION_ENDING)
        return;
    if (!session->farewell)
        session->farewell = why;
    session_enter(session, SESSION_ENDING);
    bufferevent_disable(session->stream, EV_READ);
    event_active(session->resume, 0, 0);
}

void session_leave(struct session *session, const char *why)
{
    if (session->state == SESSION_BOUND) {
        session->farewell = why;
        session_enter(session, SESSION_LEAVING);
    } else if (session->state < SESSION_BOUND) {
        session_close(session, why);
    }
}

void session_hold(struct session *session, int64_t ms)
{
    if (ms == 0 || session->state == SESSION_CLOSED)
        return;
    session->held_until_ms = clock_steady_ms() + ms;
    bufferevent_disable(session->stream, EV_WRITE);
}

struct dialect session_dialect(const struct session *session)
{
    const struct smpp_peer *peer = &session->peer->settings;
    return (struct dialect){ peer->alphabet, peer->ia5, session->version };
}

static size_t unwritten(const struct session *session)
{
    return evbuffer_get_length(bufferevent_get_output(session->stream));
}

void session_send(struct session *session, const struct pdu *pdu)
{
    struct writer *encoded = &session->hub->encoded;
    if (session->state == SESSION_CLOSED)
        return;
    encoded->len = 0;
    pdu_encode(pdu, encoded);
    bufferevent_write(session->stream, encoded->bytes, encoded->len);
}

uint32_t session_ask(struct session *session, struct pdu *request)
{
    request->sequence = session->sequence = session->sequence % SEQUENCE_MAX + 1;
    session_send(session, request);
    return request->sequence;
}

void session_answer(struct session *session, const struct pdu *request, uint32_t status)
{
    bool unreadable = status == ESME_RINVCMDID || status == ESME_RINVCMDLEN;
    session_send(session, &(struct pdu){ .command = unreadable ? GENERIC_NACK
                                                               : request->command | PDU_RESPONSE,
                                         .status = status,
                                         .sequence = request->sequence });
}

uint32_t session_refusal(const struct session *session, uint32_t command, const struct fault *fault)
{
    char spare[12];
    uint32_t status = translate_fault(command, fault);
    if (status)
        LOG_AT(fault->code >= SMC_ERR_THROTTLED ? LOG_LEVEL_DEBUG : LOG_LEVEL_INFO,
               "SMPP request refused", LOG_TEXT("peer", peer_name(session)),
               LOG_TEXT("status", pdu_status_name(status, spare)), LOG_TEXT("field", fault->field),
               LOG_TEXT("cause", fault->detail), LOG_INT(NULL, 0));
    return status;
}

void session_begin(struct session *session, const struct pdu *pdu, struct request *request,
                   struct runner *runner)
{
    request->session = session;
    request->command = pdu->command;
    request->sequence = pdu->sequence;
    session->jobs++;
    session->unanswered += request->weight;
    north_post(session->hub->north, runner, &request->job);
}

void session_finish(const struct request *request, struct pdu *response)
{
    struct session *session = request->session;
    response->command = request->command | PDU_RESPONSE;
    response->sequence = request->sequence;
    session_send(session, response);
    session->jobs--;
    session->unanswered -= request->weight;
    event_active(session->resume, 0, 0);
}

/* A peer that overruns its window, or does not read, is not refused: it is left to wait. */
static bool may_read(const struct session *session)
{
    size_t window = session->peer ? (size_t)session->peer->settings.window : 1;
    return session->state < SESSION_ENDING && session->unanswered < window &&
           unwritten(session) < OUTPUT_MAX;
}

static bool read_pdu(struct session *session, struct evbuffer *input)
{
    uint8_t header[PDU_HEADER_LEN] = { 0 };
    struct pdu pdu;
    uint32_t len = 0;
    ev_ssize_t got = evbuffer_copyout(input, header, sizeof header);
    if (got < 0 || !reader_be32(&(struct reader){ header, (size_t)got }, &len))
        return false;
    if (len < PDU_HEADER_LEN || len > PDU_MAX) {
        pdu_decode(&pdu, header, sizeof header);
        session_answer(session, &pdu, ESME_RINVCMDLEN);
        session_end(session, "a PDU has an impossible length");
        return false;
    }
    if (evbuffer_get_length(input) < len)
        return false;
    session->enquired_ms = 0;
    session->hub->events->received(session, &pdu,
                                   pdu_decode(&pdu, evbuffer_pullup(input, (ev_ssize_t)len), len));
    if (session->state != SESSION_CLOSED)
        evbuffer_drain(input, len);
    return true;
}

static void read_pdus(struct session *session)
{
    struct evbuffer *input = bufferevent_get_input(session->stream);
    bool heard = false;
    while (may_read(session) && read_pdu(session, input))
        heard = true;
    if (heard)
        session->heard_ms = clock_steady_ms();
    if (session->at_eof && may_read(session))
        session_end(session, "the peer closed the connection");
    if (session->at_eof || session->state >= SESSION_ENDING)
        return;
    bool is_reading = bufferevent_get_enabled(session->stream) & EV_READ;
    bool has_room = evbuffer_get_length(input) < PDU_MAX;
    if (is_reading != has_room)
        (has_room ? bufferevent_enable : bufferevent_disable)(session->stream, EV_READ);
}

/* Does whatever can be done now. */
static void advance(struct session *session)
{
    if (session->state < SESSION_ENDING)
        read_pdus(session);
    if (session->state != SESSION_ENDING || session->unanswered)
        return;
    if (session->owes_unbind)
        session_send(session,
                     &(struct pdu){ .command = UNBIND_RESP, .sequence = session->unbind_sequence });
    session->owes_unbind = false;
    if (unwritten(session) == 0)
        session_close(session, session->farewell);
}

static void on_resume(evutil_socket_t fd, short what, void *session)
{
    (void)fd, (void)what;
    advance(session);
}

static void on_transfer(struct bufferevent *stream, void *session)
{
    (void)stream;
    advance(session);
}

static void on_stream_event(struct bufferevent *stream, short what, void *arg)
{
    struct session *session = arg;
    if (what & BEV_EVENT_ERROR) {
        session_close(session, stream_failure(stream));
    } else if (what & BEV_EVENT_EOF) {
        session->at_eof = true;
        advance(session);
    } else if (session->is_client && session->sequence == 0) {
        stream_tune(stream);
        session->hub->events->connected(session);
    }
}

struct session *session_new(struct hub *hub, struct bufferevent *stream)
{
    struct session *session = MEMORY_NEW(struct session);
    session->hub = hub;
    session->stream = stream;
    session->state_ms = session->heard_ms = clock_steady_ms();
    session->resume = memory_checked(event_new(hub->north->base, -1, 0, on_resume, session));
    TAILQ_INSERT_TAIL(&hub->sessions, session, entry);
    hub->open_count++;
    bufferevent_setcb(stream, on_transfer, on_transfer, on_stream_event, session);
    evbuffer_add_cb(bufferevent_get_output(stream), on_output_change, session);
    bufferevent_enable(stream, EV_READ);
    return session;
}

void session_dial(struct session *session, struct peer_state *link,
                  const union host_address *address)
{
    session->is_client = true;
    session->peer = link;
    TEXT_FORMAT(session->address, "%s:%d", link->settings.host, link->settings.port);
    session_enter(session, SESSION_BINDING);
    if (!stream_connect(session->stream, address))
        session_close(session, stream_failure(session->stream));
}

void session_free(struct session *session)
{
    TAILQ_REMOVE(&session->hub->sessions, session, entry);
    event_free(session->resume);
    free(session);
}

static void watch_bound(struct session *session, const struct config_smpp *settings, int64_t now_ms)
{
    const struct delivery *oldest = TAILQ_FIRST(&session->outlet->under_way);
    int64_t overdue_ms = now_ms - settings->respond_within.ms;
    /* While we are the slow one, its responses may be lying unread. */
    if (session->unanswered >= (size_t)session->peer->settings.window)
        return;
    if ((session->enquired_ms && session->enquired_ms < overdue_ms) ||
        (oldest && oldest->started_ms < overdue_ms)) {
        while (session->outlet->under_way_count > 0)
            delivery_timed_out(TAILQ_FIRST(&session->outlet->under_way), SILENT);
        session_close(session, SILENT);
    } else if (!session->enquired_ms && now_ms - session->heard_ms > settings->enquire_after.ms) {
        session->enquired_ms = now_ms;
        session_ask(session, &(struct pdu){ .command = ENQUIRE_LINK });
    }
}

static void watch_state(struct session *session, const struct config_smpp *settings, int64_t now_ms)
{
    int64_t elapsed_ms = now_ms - session->state_ms;
    switch (session->state) {
    case SESSION_OPEN:
    case SESSION_BINDING:
        if (elapsed_ms > settings->bind_within.ms)
            session_close(session, "no bind in time");
        break;
    case SESSION_BOUND:
        watch_bound(session, settings, now_ms);
        break;
    case SESSION_LEAVING:
        if (elapsed_ms > FAREWELL_MS ||
            (!session->unanswered && !session->outlet->under_way_count)) {
            session_ask(session, &(struct pdu){ .command = UNBIND });
            session_enter(session, SESSION_UNBINDING);
        }
        break;
    case SESSION_UNBINDING:
        if (elapsed_ms > FAREWELL_MS)
            session_close(session, "no response to unbind");
        break;
    default:
        break;
    }
}

void session_tick(struct session *session, int64_t now_ms)
{
    const struct config_smpp *settings = &process_config()->smpp;
    if (session->state == SESSION_CLOSED) {
        if (session->jobs == 0)
            session_free(session);
    } else if (session->held_until_ms) {
        if (now_ms < session->held_until_ms)
            return;
        session->held_until_ms = 0;
        session->flushed_ms = now_ms;
        bufferevent_enable(session->stream, EV_WRITE);
    } else if (unwritten(session) && now_ms - session->flushed_ms > settings->respond_within.ms) {
        session_close(session, "the peer does not read");
    } else {
        watch_state(session, settings, now_ms);
    }
}
