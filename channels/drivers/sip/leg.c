#include "channels/drivers/sip/leg.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "channels/drivers/sip/media/keys.h"
#include "channels/drivers/sip/response.h"
#include "channels/drivers/sip/sdp/offer.h"
#include "channels/drivers/sip/session.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { UNANSWERED_MAX_MS = 3 * 60 * 1000 }; /* in case the caller's CANCEL never comes */

enum leg_state {
    LEG_CALLING,
    LEG_PROCEEDING,
    LEG_RINGING,
    LEG_WAITING, /* to be dialled again; it has no session */
    LEG_OFFERED,
    LEG_ACCEPTED,
    LEG_UP,
};

struct leg {
    struct le le, by_call;
    struct sip_legs *legs;
    struct sip_call_settings settings;
    uint64_t call;
    enum leg_state state;
    struct sip_session *session;
    struct tmr deadline;

    /* Of a call that we make. */
    struct sip_addressing addressing;
    char hop[SIP_HOST_SIZE];
    int64_t ring_ms;
    bool redialled;
    char refusal[SIP_DETAIL_SIZE]; /* while it waits */

    struct sip_offer *offer;
    struct rtp_terms terms;
    bool fax;
    bool agreed; /* terms holds something */
    int socket;  /* -1 once handed over */
};

static void post(struct sip_legs *legs, const struct sip_note *note)
{
    sip_mail_post(legs->reports, note);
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

static bool has_room(const struct sip_legs *legs)
{
    return legs->count < (unsigned)legs->settings.channels;
}

/* NULL when there is no socket for it. */
static struct leg *leg_new(struct sip_legs *legs, uint64_t call, const struct sip_way *way)
{
    struct sa local = way->local, visible = way->visible;

    int socket = rtp_socket_open(&legs->settings, &local, &legs->rtp_cursor);
    if (socket < 0) {
        log_error("no RTP socket", LOG_TEXT("port", legs->name),
                  LOG_TEXT("reason", strerror(errno)));
        return NULL;
    }
    sa_set_port(&visible, sa_port(&local));

    struct leg *leg = MEMORY_NEW(struct leg);
    leg->legs = legs;
    leg->settings = legs->settings;
    leg->call = call;
    leg->socket = socket;
    leg->offer = sip_offer_new(&leg->settings, &visible);
    list_append(&legs->all, &leg->le, leg);
    list_append(sip_index_bucket(&legs->by_call, call), &leg->by_call, leg);
    legs->count++;
    return leg;
}

static void leg_free(struct leg *leg)
{
    list_unlink(&leg->le);
    list_unlink(&leg->by_call);
    leg->legs->count--;
    tmr_cancel(&leg->deadline);
    sip_offer_free(leg->offer);
    if (leg->socket >= 0)
        close(leg->socket);
    free(leg);
}

static void end(struct leg *leg, enum call_cause cause, const char *detail)
{
    struct sip_refusal refusal = sip_refusal_for(cause);

    if (leg->session)
        sip_session_release(leg->session, refusal.code, refusal.reason);
    post_ended(leg->legs, leg->call, cause, detail);
    leg_free(leg);
}

static struct leg *find(struct sip_legs *legs, uint64_t call)
{
    for (struct le *le = sip_index_bucket(&legs->by_call, call)->head; le; le = le->next)
        if (((struct leg *)le->data)->call == call)
            return le->data;
    return NULL;
}

static void lose(struct leg *leg, int err, const char *detail)
{
    leg->legs->lost(leg->legs, leg->hop, err);
    end(leg, CALL_PORT_DOWN, detail);
}

static void on_deadline(void *arg)
{
    struct leg *leg = arg;

    if (leg->state == LEG_CALLING)
        lose(leg, ETIMEDOUT, "no response to INVITE");
    else
        end(leg, CALL_NO_ANSWER, "");
}

/* A deadline of 0 is none. */
static void enter(struct leg *leg, enum leg_state state, int64_t deadline_ms)
{
    leg->state = state;
    tmr_start(&leg->deadline, (uint64_t)deadline_ms, deadline_ms ? on_deadline : NULL, leg);
}

static bool agree(struct leg *leg, const struct sip_msg *msg, const struct pl *sdp, bool is_offer)
{
    struct rtp_terms terms;

    if (!sip_offer_read(leg->offer, sdp, is_offer, &terms))
        return false;
    leg->terms = terms;
    leg->terms.signalling = msg->src;
    leg->agreed = true;
    if (leg->state != LEG_OFFERED)
        post_media(leg);
    return true;
}

static struct mbuf *describe(void *arg, const struct sip_msg *msg, const struct pl *offer)
{
    struct leg *leg = arg;

    if (offer && !agree(leg, msg, offer, true))
        return NULL;
    return sip_offer_write(leg->offer, !offer);
}

static void propose(struct leg *leg, bool t38)
{
    if (leg->state == LEG_UP && sip_offer_propose(leg->offer, t38))
        sip_session_offer_again(leg->session);
}

static void offer_t38_if_ours_to(struct leg *leg)
{
    if (leg->fax && text_equal(leg->settings.t38, "offer"))
        propose(leg, true);
}

static bool on_answered(void *arg, const struct sip_msg *msg, const struct pl *answer)
{
    struct leg *leg = arg;

    if (answer && agree(leg, msg, answer, false))
        return true;
    /* A peer that turns T.38 down in a 200 has no audio either, until it is offered again. */
    if (answer && leg->state == LEG_UP && sip_offer_has_proposed_t38(leg->offer))
        sip_session_offer_again(leg->session);
    sip_offer_propose(leg->offer, leg->terms.t38.on);
    return false;
}

static void on_progress(void *arg, const struct sip_msg *response)
{
    struct leg *leg = arg;

    if (response->scode > 100 && leg->state != LEG_RINGING)
        enter(leg, LEG_RINGING, leg->ring_ms);
    else if (leg->state == LEG_CALLING)
        enter(leg, LEG_PROCEEDING, leg->ring_ms + leg->settings.timeout.ms);
}

static void on_established(void *arg)
{
    struct leg *leg = arg;

    enter(leg, LEG_UP, 0);
    post(leg->legs, &(struct sip_note){ .kind = NOTE_ANSWERED, .call = leg->call });
    offer_t38_if_ours_to(leg);
}

/* Keys as application/dtmf-relay, which some adapters send instead of telephone-events. */
static void on_info(void *arg, const struct sip_msg *msg)
{
    struct leg *leg = arg;
    struct sip_note note = { .kind = NOTE_KEY, .call = leg->call };
    struct pl signal;

    if (!msg_ctype_cmp(&msg->ctyp, "application", "dtmf-relay") ||
        re_regex((const char *)mbuf_buf(msg->mb), mbuf_get_left(msg->mb),
                 "Signal[ ]*=[ ]*[0-9a-d*#]+", NULL, NULL, &signal))
        return;
    note.key =
        key_of_code(signal.l > 1 ? pl_u32(&signal) : (unsigned)telev_digit2code(signal.p[0]));
    if (note.key)
        post(leg->legs, &note);
}

static void on_refused(struct leg *leg, const struct sip_msg *response)
{
    struct sip_legs *legs = leg->legs;
    enum call_cause cause = sip_response_cause(response, leg->refusal, sizeof leg->refusal);

    if (leg->state > LEG_RINGING)
        end(leg, CALL_FAILED, leg->refusal);
    /* What comes after ringing is the called line's doing, and it must not ring twice. */
    else if (legs->refused &&
             legs->refused(legs, response, leg->redialled || leg->state == LEG_RINGING))
        enter(leg, LEG_WAITING, 0);
    else
        end(leg, cause, leg->refusal);
}

static void on_closed(void *arg, int err, const struct sip_msg *response)
{
    struct leg *leg = arg;

    leg->session = NULL;
    if (response)
        on_refused(leg, response);
    else if (err == ENOTSUP)
        end(leg, CALL_FAILED, "no common codec");
    else if (leg->state <= LEG_RINGING)
        lose(leg, err, strerror(err));
    else if (err == ECANCELED || err == ECONNRESET)
        end(leg, CALL_NORMAL, err == ECANCELED ? "SIP CANCEL" : "SIP BYE");
    else
        end(leg, CALL_FAILED, strerror(err));
}

static const struct sip_session_handler handler = {
    .describe = describe,
    .answered = on_answered,
    .progress = on_progress,
    .established = on_established,
    .info = on_info,
    .closed = on_closed,
};

static const char *extensions(const char *prack)
{
    if (text_equal(prack, "off"))
        return SIP_ALLOW "Supported: timer\r\n";
    return text_equal(prack, "required") ? SIP_CAPABILITIES "Require: 100rel\r\n"
                                         : SIP_CAPABILITIES;
}

static void invite(struct leg *leg, const struct sip_way *way, const char *hop)
{
    const struct sip_addressing *addressing = &leg->addressing;
    const struct dialog_start start = { addressing->uri, addressing->to, addressing->from, hop,
                                        .routed = !way->symmetric };
    char *headers = memory_format("%s%s", extensions(leg->settings.prack), addressing->headers);

    TEXT_COPY(leg->hop, hop);
    enter(leg, LEG_CALLING, leg->settings.timeout.ms);
    int err = sip_session_call(way, &start, headers, &handler, leg, &leg->session);
    free(headers);
    if (err)
        lose(leg, err, strerror(err));
}

void sip_legs_decline(struct sip_legs *legs, const struct sip_note *order, enum call_cause cause,
                      const char *detail)
{
    post_ended(legs, order->call, cause, detail);
}

void sip_legs_dial(struct sip_legs *legs, const struct sip_note *order, const struct sip_way *way,
                   const char *hop, const struct sip_addressing *addressing)
{
    if (!has_room(legs)) {
        sip_legs_decline(legs, order, CALL_PORT_DOWN, "glare");
        return;
    }
    struct leg *leg = leg_new(legs, order->call, way);
    if (!leg) {
        sip_legs_decline(legs, order, CALL_CONGESTION, "no RTP socket");
        return;
    }
    leg->ring_ms = MAX(order->ring_ms, leg->settings.min_ring.ms);
    leg->addressing = *addressing;
    invite(leg, way, hop);
}

void sip_legs_refused(struct sip_legs *legs, const struct sip_parties *parties,
                      enum call_refusal why)
{
    post(legs, &(struct sip_note){ .kind = NOTE_REFUSED, .parties = *parties, .refusal = why });
}

void sip_legs_invited(struct sip_legs *legs, const struct sip_way *way,
                      const struct sip_msg *request, const struct sip_parties *parties)
{
    uint64_t call = 2 * legs->invitations++ + 1;
    struct leg *leg = has_room(legs) ? leg_new(legs, call, way) : NULL;

    if (!leg) { /* not 503, for which a proxy takes the whole trunk out of service */
        sip_treply(NULL, way->sip, request, 486, "Busy Here");
        sip_legs_refused(legs, parties, REFUSAL_NO_CHANNEL);
        return;
    }
    enter(leg, LEG_OFFERED, UNANSWERED_MAX_MS);
    int err = sip_session_accept(way, request, &handler, leg, &leg->session);
    if (!err) {
        post(legs, &(struct sip_note){ .kind = NOTE_INCOMING, .call = call, .parties = *parties });
        return;
    }
    leg_free(leg);
    if (err == ENOTSUP)
        sip_treply(NULL, way->sip, request, 488, "Not Acceptable Here");
    else
        sip_treply(NULL, way->sip, request, 400, "Bad Request");
    sip_legs_refused(legs, parties, err == ENOTSUP ? REFUSAL_MEDIA : REFUSAL_PROTOCOL);
}

static void answer(struct leg *leg)
{
    enter(leg, LEG_ACCEPTED, 0);
    if (leg->agreed)
        post_media(leg);
    int err = sip_session_answer(leg->session);
    if (err)
        end(leg, CALL_FAILED, strerror(err));
}

static void expect_fax(struct leg *leg)
{
    leg->fax = true;
    sip_offer_allow_t38(leg->offer, !text_equal(leg->settings.t38, "off"));
    offer_t38_if_ours_to(leg);
}

static void give_up_t38(struct leg *leg)
{
    log_warning("no T.38 came, so the fax goes on as audio", LOG_TEXT("port", leg->legs->name));
    sip_offer_allow_t38(leg->offer, false);
    propose(leg, false);
}

void sip_legs_obey(struct sip_legs *legs, const struct sip_note *order)
{
    struct leg *leg = find(legs, order->call);

    if (!leg)
        return;
    if (order->kind == NOTE_HANG_UP)
        end(leg, order->cause, "");
    else if (order->kind == NOTE_ANSWER && leg->state == LEG_OFFERED)
        answer(leg);
    else if (order->kind == NOTE_EXPECT_FAX)
        expect_fax(leg);
    else if (order->kind == NOTE_GIVE_UP_T38)
        give_up_t38(leg);
}

/* The owner's callbacks may end other legs meanwhile, so each is looked for afresh. */
static struct leg *find_waiting(const struct sip_legs *legs)
{
    for (struct le *le = legs->all.head; le; le = le->next)
        /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it cannot see libre unlink a freed leg. */
        if (((struct leg *)le->data)->state == LEG_WAITING)
            return le->data;
    return NULL;
}

void sip_legs_redial(struct sip_legs *legs, const struct sip_way *way, const char *hop)
{
    for (struct leg *leg; (leg = find_waiting(legs));) {
        leg->redialled = true;
        invite(leg, way, hop);
    }
}

void sip_legs_give_up(struct sip_legs *legs)
{
    for (struct leg *leg; (leg = find_waiting(legs));)
        end(leg, CALL_PORT_DOWN, leg->refusal);
}

void sip_legs_clear(struct sip_legs *legs)
{
    for (struct le *le = legs->all.head, *next; le; le = next) {
        next = le->next;
        end(le->data, CALL_PORT_DOWN, "");
    }
}
