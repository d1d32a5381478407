#include "channels/drivers/sip/leg.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "channels/drivers/sip/media/keys.h"
#include "channels/drivers/sip/offer.h"
#include "channels/drivers/sip/refresh.h"
#include "channels/drivers/sip/response.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

#define SDP_TYPE "application/sdp"

enum { UNANSWERED_MAX_MS = 3 * 60 * 1000 }; /* in case the caller's CANCEL never comes */

enum leg_state { LEG_CALLING, LEG_PROCEEDING, LEG_RINGING, LEG_OFFERED, LEG_ACCEPTED, LEG_UP };

struct leg {
    struct le le;
    struct sip_legs *legs;
    uint64_t call;
    enum leg_state state;
    struct sipsess *session;
    struct tmr timer; /* until LEG_UP the state's deadline, then the next refresh */
    int64_t ring_ms;
    struct sip_refresh refresh;
    struct sip_offer *offer;
    struct rtp_terms terms;
    bool agreed;       /* terms holds something */
    bool incompatible; /* the peer's answer was of no use */
    int socket;        /* -1 once handed over */
};

static void post(struct sip_legs *legs, const struct sip_note *note)
{
    sip_mail_post(legs->endpoint->reports, note);
}

static void post_ended(struct sip_legs *legs, uint64_t call, enum call_cause cause,
                       const char *detail)
{
    struct sip_note note = { .kind = NOTE_ENDED, .call = call, .cause = cause };
    TEXT_COPY(note.detail, detail);
    post(legs, &note);
}

static void post_media(struct leg *leg)
{
    post(leg->legs,
         &(struct sip_note){
             .kind = NOTE_MEDIA, .call = leg->call, .terms = leg->terms, .socket = leg->socket });
    leg->socket = -1;
}

/* NULL when there is no channel or no socket for it. */
static struct leg *leg_new(struct sip_legs *legs, uint64_t call)
{
    const struct config_trunk *settings = legs->endpoint->profile->settings;
    struct sa local = legs->endpoint->local, visible = legs->endpoint->visible;

    if (list_count(&legs->all) >= (unsigned)settings->channels)
        return NULL;
    int socket = rtp_socket_open(settings, &local, &legs->rtp_cursor);
    if (socket < 0) {
        log_error("no RTP socket", LOG_TEXT("trunk", settings->name),
                  LOG_TEXT("reason", strerror(errno)));
        return NULL;
    }
    sa_set_port(&visible, sa_port(&local));

    struct leg *leg = MEMORY_NEW(struct leg);
    leg->legs = legs;
    leg->call = call;
    leg->socket = socket;
    leg->offer = sip_offer_new(settings, &visible);
    list_append(&legs->all, &leg->le, leg);
    return leg;
}

/* libre sends the CANCEL or BYE that the session's state calls for. */
static void leg_free(struct leg *leg)
{
    list_unlink(&leg->le);
    tmr_cancel(&leg->timer);
    mem_deref(leg->session);
    sip_offer_free(leg->offer);
    if (leg->socket >= 0)
        close(leg->socket);
    free(leg);
}

static void end(struct leg *leg, enum call_cause cause, const char *detail)
{
    post_ended(leg->legs, leg->call, cause, detail);
    leg_free(leg);
}

static void hang_up(struct leg *leg, enum call_cause cause)
{
    if (leg->state == LEG_OFFERED) {
        struct sip_refusal refusal = sip_refusal_for(cause);
        sipsess_reject(leg->session, refusal.code, refusal.reason, NULL);
    }
    end(leg, cause, "");
}

static struct leg *find(const struct sip_legs *legs, uint64_t call)
{
    for (struct le *le = legs->all.head; le; le = le->next)
        if (((struct leg *)le->data)->call == call)
            return le->data;
    return NULL;
}

static void on_deadline(void *arg)
{
    struct leg *leg = arg;

    if (leg->state != LEG_CALLING) {
        hang_up(leg, CALL_NO_ANSWER);
        return;
    }
    sip_peer_lost(leg->legs->peer, ETIMEDOUT);
    end(leg, CALL_PORT_DOWN, "no response to INVITE");
}

static void enter(struct leg *leg, enum leg_state state, int64_t deadline_ms)
{
    leg->state = state;
    tmr_start(&leg->timer, (uint64_t)deadline_ms, on_deadline, leg);
}

static bool agree(struct leg *leg, const struct sip_msg *msg, bool is_offer)
{
    struct rtp_terms terms;

    if (!sip_offer_read(leg->offer, msg, is_offer, &terms))
        return false;
    leg->terms = terms;
    leg->agreed = true;
    if (leg->state != LEG_OFFERED)
        post_media(leg);
    return true;
}

/* A re-INVITE. One without an offer gets ours. */
static int on_offer(struct mbuf **description, const struct sip_msg *msg, void *arg)
{
    struct leg *leg = arg;

    if (sip_has_body(msg) && !agree(leg, msg, true))
        return ENOTSUP;
    *description = sip_offer_write(leg->offer, !sip_has_body(msg));
    return 0;
}

static int on_answer(const struct sip_msg *msg, void *arg)
{
    struct leg *leg = arg;

    /* A 200 may leave out the answer that came with early media. */
    leg->incompatible = sip_has_body(msg) ? !agree(leg, msg, false) : !leg->agreed;
    return leg->incompatible ? ENOTSUP : 0;
}

static void on_progress(const struct sip_msg *msg, void *arg)
{
    struct leg *leg = arg;
    int64_t timeout_ms = leg->legs->endpoint->profile->settings->timeout.ms;

    if (msg->scode > 100 && leg->state != LEG_RINGING)
        enter(leg, LEG_RINGING, leg->ring_ms);
    else if (leg->state == LEG_CALLING)
        enter(leg, LEG_PROCEEDING, leg->ring_ms + timeout_ms);
    if (sip_has_body(msg))
        agree(leg, msg, false);
}

static void on_refresh_due(void *arg)
{
    struct leg *leg = arg;
    struct mbuf *description = sip_offer_write(leg->offer, true);

    sipsess_modify(leg->session, description);
    mem_deref(description);
    tmr_start(&leg->timer, leg->refresh.every_ms, on_refresh_due, leg);
}

static void schedule_refresh(struct leg *leg)
{
    tmr_start(&leg->timer, leg->refresh.every_ms, leg->refresh.every_ms ? on_refresh_due : NULL,
              leg);
}

static void on_established(const struct sip_msg *msg, void *arg)
{
    struct leg *leg = arg;

    if (!msg->req)
        leg->refresh = sip_refresh_read(msg);
    leg->state = LEG_UP;
    schedule_refresh(leg);
    post(leg->legs, &(struct sip_note){ .kind = NOTE_ANSWERED, .call = leg->call });
}

/* Keys as application/dtmf-relay, which some adapters send instead of telephone-events. */
static void on_info(struct sip *sip, const struct sip_msg *msg, void *arg)
{
    struct leg *leg = arg;
    struct sip_note note = { .kind = NOTE_KEY, .call = leg->call };
    struct pl signal;

    sip_treply(NULL, sip, msg, 200, "OK");
    if (!msg_ctype_cmp(&msg->ctyp, "application", "dtmf-relay") ||
        re_regex((const char *)mbuf_buf(msg->mb), mbuf_get_left(msg->mb),
                 "Signal[ ]*=[ ]*[0-9a-d*#]+", NULL, NULL, &signal))
        return;
    note.key =
        key_of_code(signal.l > 1 ? pl_u32(&signal) : (unsigned)telev_digit2code(signal.p[0]));
    if (note.key)
        post(leg->legs, &note);
}

static void on_closed(int err, const struct sip_msg *msg, void *arg)
{
    struct leg *leg = arg;
    bool dialling = leg->state <= LEG_RINGING;
    char detail[SIP_DETAIL_SIZE];

    /* Once a call is up, libre lets it go on as before after an answer of no use. */
    if (leg->incompatible && leg->state != LEG_UP) {
        end(leg, CALL_FAILED, "no common codec");
    } else if (msg) {
        enum call_cause cause = sip_response_cause(msg, detail, sizeof detail);
        if (dialling && cause == CALL_PORT_DOWN)
            sip_peer_refused(leg->legs->peer, msg);
        end(leg, dialling ? cause : CALL_FAILED, detail);
    } else if (dialling) {
        sip_peer_lost(leg->legs->peer, err);
        end(leg, CALL_PORT_DOWN, strerror(err));
    } else if (err == ECONNRESET) { /* libre's word for CANCEL and BYE */
        end(leg, CALL_NORMAL, leg->state == LEG_OFFERED ? "SIP CANCEL" : "SIP BYE");
    } else {
        end(leg, CALL_FAILED, strerror(err));
    }
}

void sip_legs_dial(struct sip_legs *legs, const struct sip_note *order)
{
    const struct sip_endpoint *endpoint = legs->endpoint;
    const struct sip_profile *profile = endpoint->profile;
    const char *route = sip_peer_route(legs->peer);
    struct sip_addressing addressing;

    bool room = list_count(&legs->all) < (unsigned)profile->settings->channels;
    if (!route || !room) {
        post_ended(legs, order->call, CALL_PORT_DOWN, route ? "glare" : "trunk down");
        return;
    }
    struct leg *leg = leg_new(legs, order->call);
    if (!leg) {
        post_ended(legs, order->call, CALL_CONGESTION, "no RTP socket");
        return;
    }
    leg->ring_ms = MAX(order->ring_ms, profile->settings->min_ring.ms);
    enter(leg, LEG_CALLING, profile->settings->timeout.ms);
    sip_parties_write(&order->parties, profile->settings, profile->domain, &addressing);

    struct mbuf *description = sip_offer_write(leg->offer, true);
    int err = sipsess_connect(&leg->session, endpoint->sessions, addressing.to, NULL,
                              addressing.from, endpoint->contact, &route, 1, SDP_TYPE, description,
                              sip_profile_credentials, (void *)profile, false, on_offer, on_answer,
                              on_progress, on_established, on_info, NULL, on_closed, leg,
                              SIP_CAPABILITIES "%s", addressing.headers);
    mem_deref(description);
    if (err)
        on_closed(err, NULL, leg);
}

/* 0, or the code to refuse the call with. */
static uint16_t take_call(struct leg *leg, const struct sip_msg *invite)
{
    const struct sip_endpoint *endpoint = leg->legs->endpoint;

    enter(leg, LEG_OFFERED, UNANSWERED_MAX_MS);
    leg->refresh = sip_refresh_read(invite);
    if (sip_has_body(invite) && !agree(leg, invite, true))
        return 488;
    int err =
        sipsess_accept(&leg->session, endpoint->sessions, invite, 180, "Ringing", endpoint->contact,
                       SDP_TYPE, NULL, sip_profile_credentials, (void *)endpoint->profile, false,
                       on_offer, on_answer, on_established, on_info, NULL, on_closed, leg, "");
    return err ? 400 : 0;
}

void sip_legs_invited(struct sip_legs *legs, const struct sip_msg *invite)
{
    struct sip_note note = { .kind = NOTE_INCOMING, .call = 2 * legs->invitations++ + 1 };
    struct leg *leg = leg_new(legs, note.call);

    if (!leg) { /* not 503, for which a proxy takes the whole trunk out of service */
        sip_endpoint_reply(legs->endpoint, invite, 486, "Busy Here", "");
        return;
    }
    uint16_t code = take_call(leg, invite);
    if (code) {
        log_warning("call refused", LOG_TEXT("trunk", legs->endpoint->profile->settings->name),
                    LOG_TEXT("reason", code == 488 ? "no common codec" : "malformed INVITE"));
        sip_endpoint_reply(legs->endpoint, invite, code,
                           code == 488 ? "Not Acceptable Here" : "Bad Request", "");
        leg_free(leg);
        return;
    }
    sip_parties_read(invite, legs->endpoint->profile->contact_user, &note.parties);
    post(legs, &note);
}

void sip_legs_answer(struct sip_legs *legs, const struct sip_note *order)
{
    struct leg *leg = find(legs, order->call);

    if (!leg || leg->state != LEG_OFFERED)
        return;
    leg->state = LEG_ACCEPTED;
    tmr_cancel(&leg->timer);
    if (leg->agreed)
        post_media(leg);
    struct mbuf *description = sip_offer_write(leg->offer, !leg->agreed);
    int err = sipsess_answer(leg->session, 200, "OK", description, SIP_CAPABILITIES "%s",
                             leg->refresh.headers);
    mem_deref(description);
    if (err)
        end(leg, CALL_FAILED, strerror(err));
}

void sip_legs_hang_up(struct sip_legs *legs, const struct sip_note *order)
{
    struct leg *leg = find(legs, order->call);
    if (leg)
        hang_up(leg, order->cause);
}

void sip_legs_clear(struct sip_legs *legs)
{
    for (struct le *le = legs->all.head, *next; le; le = next) {
        next = le->next;
        hang_up(le->data, CALL_PORT_DOWN);
    }
}

static bool in_dialog(struct le *le, void *msg)
{
    return sip_dialog_cmp(sipsess_dialog(((struct leg *)le->data)->session), msg);
}

bool sip_legs_own(const struct sip_legs *legs, const struct sip_msg *request)
{
    return list_apply(&legs->all, true, in_dialog, (void *)request) != NULL;
}

void sip_legs_updated(struct sip_legs *legs, const struct sip_msg *update)
{
    struct leg *leg = list_ledata(list_apply(&legs->all, true, in_dialog, (void *)update));
    struct sip_endpoint *endpoint = legs->endpoint;
    bool offers = sip_has_body(update);

    if (!leg) {
        sip_endpoint_reply(endpoint, update, 481, "Call Does Not Exist", "");
    } else if (leg->state != LEG_UP ||
               !sip_dialog_rseq_valid(sipsess_dialog(leg->session), update)) {
        sip_endpoint_reply(endpoint, update, 500, "Server Internal Error", "Retry-After: 1\r\n");
    } else if (offers && !agree(leg, update, true)) {
        sip_endpoint_reply(endpoint, update, 488, "Not Acceptable Here", "");
    } else {
        struct mbuf *answer = offers ? sip_offer_write(leg->offer, false) : NULL;
        leg->refresh = sip_refresh_read(update);
        schedule_refresh(leg);
        sip_dialog_update(sipsess_dialog(leg->session), update);
        sip_treplyf(NULL, NULL, endpoint->sip, update, false, 200, "OK",
                    "Contact: <%s>\r\n%s%sContent-Length: %zu\r\n\r\n%b", endpoint->contact,
                    leg->refresh.headers, offers ? "Content-Type: " SDP_TYPE "\r\n" : "",
                    mbuf_get_left(answer), mbuf_buf(answer), mbuf_get_left(answer));
        mem_deref(answer);
    }
}
