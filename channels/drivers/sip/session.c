#include "channels/drivers/sip/session.h"

#include <stdlib.h>

#include "channels/drivers/sip/answering.h"
#include "channels/drivers/sip/body.h"
#include "channels/drivers/sip/refresh.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum {
    REDIRECTS_MAX = 8,
    RETRY_AFTER_MAX_S = 10,
    /* After two re-INVITEs have crossed, the caller waits the longer (RFC 3261 14.1). */
    GLARE_CALLER_MS = 2100,
    GLARE_SPREAD_MS = 1900,
};

/* How far the answer to the offer in our first INVITE has come. */
enum early_answer { ANSWER_NONE, ANSWER_PROVISIONAL, ANSWER_FINAL };

struct sip_session {
    struct le le, by_call_id;
    struct dialog dialog;
    const struct sip_session_handler *handler; /* NULL once it is being cleared */
    void *arg;
    bool caller;
    bool confirmed; /* by a 200, whoever sent it */
    bool up;        /* and that was acknowledged */
    bool ended;     /* by a BYE, whoever sent it */

    struct dialog_request invite, prack, bye; /* ours */
    enum early_answer early_answer;
    uint32_t rseq; /* of the last reliable provisional response, or 0 */
    unsigned redirects;

    struct answering answering; /* the peer's INVITE */
    struct mbuf *answer;        /* for the 200 to the first */
    bool needs_offer;           /* the first had none, and ours has not gone yet */
    bool answer_due;            /* once the PRACK has come */
    bool awaits_answer;         /* to our offer in a response */

    bool offer_due;
    struct tmr offer_timer, refresh_timer;
    struct sip_refresh refresh;
};

static void session_free(struct sip_session *session)
{
    list_unlink(&session->le);
    list_unlink(&session->by_call_id);
    tmr_cancel(&session->offer_timer);
    tmr_cancel(&session->refresh_timer);
    dialog_request_clear(&session->invite);
    dialog_request_clear(&session->prack);
    dialog_request_clear(&session->bye);
    answering_clear(&session->answering);
    mem_deref(session->answer);
    dialog_close(&session->dialog);
    free(session);
}

static void on_bye_response(int err, const struct sip_msg *response, void *session)
{
    if (err || response->scode >= 200)
        session_free(session);
}

/* The next step in clearing. It is taken again when what it waits for has come. */
static void wind_up(struct sip_session *session)
{
    if (!session->confirmed && session->invite.pending) {
        dialog_cancel(&session->invite);
        return;
    }
    bool needs_bye = session->confirmed && !session->ended;
    if (needs_bye && (session->answering.repeated || session->bye.pending))
        return;
    if (!needs_bye ||
        dialog_send(&session->dialog, &session->bye, "BYE", "", NULL, on_bye_response, session))
        session_free(session);
}

void sip_session_release(struct sip_session *session, uint16_t code, const char *reason)
{
    session->handler = NULL;
    tmr_cancel(&session->offer_timer);
    tmr_cancel(&session->refresh_timer);
    answering_refuse(&session->answering, code, reason);
    wind_up(session);
}

/* The session may be gone after this. */
static void close_session(struct sip_session *session, int err, const struct sip_msg *response)
{
    const struct sip_session_handler *handler = session->handler;
    void *arg = session->arg;

    if (err == ENOTSUP)
        sip_session_release(session, 488, "Not Acceptable Here");
    else
        sip_session_release(session, 487, "Request Terminated");
    if (handler)
        handler->closed(arg, err, response);
}

static bool take_answer(struct sip_session *session, const struct sip_msg *msg)
{
    struct pl sdp;
    return sip_body_find_sdp(msg, &sdp) && session->handler->answered(session->arg, msg, &sdp);
}

static bool is_negotiating(const struct sip_session *session)
{
    return session->awaits_answer || session->answering.transaction ||
           (session->invite.pending && (session->up || session->early_answer == ANSWER_NONE));
}

/* Our re-INVITEs. */

static void on_reinvite_response(int err, const struct sip_msg *response, void *arg);

static void offer_if_due(void *arg)
{
    struct sip_session *session = arg;
    char headers[160] = SIP_CAPABILITIES;

    if (!session->offer_due || !session->up || is_negotiating(session) ||
        session->answering.repeated)
        return;
    session->offer_due = false;
    if (session->refresh.every_ms)
        TEXT_FORMAT(headers, SIP_CAPABILITIES "Session-Expires: %u;refresher=uac\r\n",
                    (unsigned)(2 * session->refresh.every_ms / 1000));
    struct mbuf *offer = session->handler->describe(session->arg, NULL, NULL);
    int err = dialog_send(&session->dialog, &session->invite, "INVITE", headers, offer,
                          on_reinvite_response, session);
    mem_deref(offer);
    if (err)
        session->handler->answered(session->arg, NULL, NULL);
}

static void offer_after(struct sip_session *session, uint64_t delay_ms)
{
    session->offer_due = true;
    tmr_start(&session->offer_timer, delay_ms, offer_if_due, session);
}

void sip_session_offer_again(struct sip_session *session)
{
    offer_after(session, 0);
}

static void on_refresh_due(void *arg)
{
    struct sip_session *session = arg;

    sip_session_offer_again(session);
    tmr_start(&session->refresh_timer, session->refresh.every_ms, on_refresh_due, session);
}

/* Gives the headers for the 200 to a request. A message that names no timer changes nothing. */
static const char *take_refresh(struct sip_session *session, const struct sip_msg *msg)
{
    struct sip_refresh refresh = sip_refresh_read(msg);

    if (!*refresh.headers)
        return "";
    session->refresh = refresh;
    tmr_start(&session->refresh_timer, refresh.every_ms, refresh.every_ms ? on_refresh_due : NULL,
              session);
    return session->refresh.headers;
}

static void on_reinvite_response(int err, const struct sip_msg *response, void *arg)
{
    struct sip_session *session = arg;
    uint16_t code = err ? 0 : response->scode;
    const struct sip_hdr *retry = err ? NULL : sip_msg_hdr(response, SIP_HDR_RETRY_AFTER);

    if (code / 100 == 2) {
        dialog_retarget(&session->dialog, response);
        dialog_acknowledge(&session->invite, response);
    }
    if (code / 100 == 1 || !session->handler)
        return;
    if (err == ETIMEDOUT || code == 408 || code == 481) {
        close_session(session, err, response);
    } else if (code == 491) {
        offer_after(session,
                    (session->caller ? GLARE_CALLER_MS : 0U) + rand_u32() % GLARE_SPREAD_MS);
    } else if (code == 500 && retry && pl_u32(&retry->val) <= RETRY_AFTER_MAX_S) {
        offer_after(session, SIP_T1 + pl_u32(&retry->val) * 1000ULL);
    } else {
        if (code / 100 == 2)
            take_refresh(session, response);
        if (code / 100 != 2 || !take_answer(session, response))
            session->handler->answered(session->arg, NULL, NULL);
        offer_if_due(session);
    }
}

/* Calling. */

/* False for a copy of a reliable response, or one that is out of turn (RFC 3262 4). */
static bool acknowledge_provisional(struct sip_session *session, const struct sip_msg *response,
                                    uint32_t rseq)
{
    char rack[64];

    if (session->rseq && rseq != session->rseq + 1)
        return false;
    session->rseq = rseq;
    TEXT_FORMAT(rack, "RAck: %u %u INVITE\r\n", rseq, response->cseq.num);
    dialog_send(&session->dialog, &session->prack, "PRACK", rack, NULL, NULL, NULL);
    return true;
}

/* A proxy may try one telephone after another, and each has an early dialog of its own. */
static void follow(struct sip_session *session, const struct sip_msg *response)
{
    if (!dialog_owns(&session->dialog, response)) {
        session->rseq = session->dialog.peer_sequence = 0;
        session->early_answer = MIN(session->early_answer, ANSWER_PROVISIONAL);
    }
    dialog_follow(&session->dialog, response);
}

static void on_provisional(struct sip_session *session, const struct sip_msg *response)
{
    const struct sip_hdr *rseq = sip_msg_hdr(response, SIP_HDR_RSEQ);
    bool in_dialog = response->scode > 100 && pl_isset(&response->to.tag);
    bool reliable = in_dialog && rseq && sip_msg_hdr_has_value(response, SIP_HDR_REQUIRE, "100rel");

    if (in_dialog)
        follow(session, response);
    if (!session->handler ||
        (reliable && !acknowledge_provisional(session, response, pl_u32(&rseq->val))))
        return;
    session->handler->progress(session->arg, response);
    if (session->early_answer != ANSWER_FINAL && take_answer(session, response))
        session->early_answer = reliable ? ANSWER_FINAL : ANSWER_PROVISIONAL;
}

static void on_accepted(struct sip_session *session, const struct sip_msg *response)
{
    struct pl sdp;

    follow(session, response);
    dialog_acknowledge(&session->invite, response);
    session->confirmed = true;
    /* A 200 may leave out the answer that came with early media. */
    bool has_answer = session->early_answer != ANSWER_FINAL && sip_body_find_sdp(response, &sdp);
    if (!session->handler ||
        (has_answer ? !take_answer(session, response) : session->early_answer == ANSWER_NONE)) {
        close_session(session, ENOTSUP, NULL);
        return;
    }
    session->up = true;
    take_refresh(session, response);
    session->handler->established(session->arg);
}

static void on_invite_response(int err, const struct sip_msg *response, void *arg)
{
    struct sip_session *session = arg;
    int class = err ? 0 : response->scode / 100;

    if (class == 1) {
        on_provisional(session, response);
    } else if (class == 2) {
        on_accepted(session, response);
    } else if (class != 3 || !session->handler || ++session->redirects > REDIRECTS_MAX ||
               !dialog_redirect(&session->dialog, response) ||
               dialog_send_again(&session->invite)) {
        close_session(session, err, response);
    }
}

static struct sip_session *session_new(const struct sip_way *way,
                                       const struct sip_session_handler *handler, void *arg)
{
    struct sip_session *session = MEMORY_NEW(struct sip_session);

    session->handler = handler;
    session->arg = arg;
    list_append(&way->sessions->all, &session->le, session);
    return session;
}

static int hand_out(struct sip_session *session, int err, struct sip_session **out)
{
    if (err) {
        session_free(session);
        return err;
    }
    list_append(sip_index_bucket(&session->dialog.way.sessions->by_call_id,
                                 hash_joaat_str(session->dialog.call_id)),
                &session->by_call_id, session);
    *out = session;
    return 0;
}

int sip_session_call(const struct sip_way *way, const struct dialog_start *start,
                     const char *headers, const struct sip_session_handler *handler, void *arg,
                     struct sip_session **out)
{
    struct sip_session *session = session_new(way, handler, arg);
    struct mbuf *offer = handler->describe(arg, NULL, NULL);

    session->caller = true;
    dialog_open(&session->dialog, way, start);
    int err = dialog_send(&session->dialog, &session->invite, "INVITE", headers, offer,
                          on_invite_response, session);
    mem_deref(offer);
    return hand_out(session, err, out);
}

/* Being called. */

static void on_answering_failed(void *session, int err)
{
    close_session(session, err, NULL);
}

/* An INVITE without an offer gets ours in the first reliable response (RFC 3262 5). */
static struct mbuf *take_late_offer(struct sip_session *session)
{
    if (!session->needs_offer)
        return NULL;
    session->needs_offer = false;
    session->awaits_answer = true;
    return session->handler->describe(session->arg, NULL, NULL);
}

static int ring(struct sip_session *session, const struct sip_msg *invite)
{
    bool reliably = sip_msg_hdr_has_value(invite, SIP_HDR_REQUIRE, "100rel");
    struct pl sdp;

    session->needs_offer = !sip_body_find_sdp(invite, &sdp);
    if (!session->needs_offer) {
        session->answer = session->handler->describe(session->arg, invite, &sdp);
        if (!session->answer)
            return ENOTSUP;
    }
    struct mbuf *offer = reliably ? take_late_offer(session) : NULL;
    answering_start(&session->answering, &session->dialog.way, invite, on_answering_failed,
                    session);
    int err = answering_ring(&session->answering, reliably, offer);
    mem_deref(offer);
    return err;
}

int sip_session_accept(const struct sip_way *way, const struct sip_msg *invite,
                       const struct sip_session_handler *handler, void *arg,
                       struct sip_session **out)
{
    struct sip_session *session = session_new(way, handler, arg);
    int err = dialog_accept(&session->dialog, way, invite) ? ring(session, invite) : EBADMSG;

    return hand_out(session, err, out);
}

int sip_session_answer(struct sip_session *session)
{
    session->answer_due = session->answering.repeated != NULL;
    if (session->answer_due)
        return 0;
    if (session->needs_offer)
        session->answer = take_late_offer(session);
    int err = answering_accept(&session->answering,
                               take_refresh(session, session->answering.invite), session->answer);
    session->answer = mem_deref(session->answer);
    session->confirmed = !err;
    return err;
}

/* The peer's requests within the call. */

static void reply(struct sip_session *session, const struct sip_msg *request, uint16_t code,
                  const char *reason)
{
    /* A refusal changes nothing, so a copy of the request can simply be refused again. */
    if (code == 200)
        sip_treply(NULL, session->dialog.way.sip, request, code, reason);
    else
        sip_replyf(session->dialog.way.sip, request, code, reason, "%s" SIP_NO_BODY,
                   code == 500 ? "Retry-After: 1\r\n" : "");
}

/* False when the request was to bring the first answer, and brought none of use. */
static bool take_awaited_answer(struct sip_session *session, const struct sip_msg *request)
{
    bool awaited = session->awaits_answer;

    session->awaits_answer = false;
    return !awaited || take_answer(session, request) || session->up;
}

static void on_ack(struct sip_session *session, const struct sip_msg *ack)
{
    if (!answering_confirmed(&session->answering, ack))
        return;
    if (!session->handler || !take_awaited_answer(session, ack)) {
        close_session(session, ENOTSUP, NULL);
        return;
    }
    if (!session->up) {
        session->up = true;
        session->handler->established(session->arg);
    }
    offer_if_due(session);
}

static void on_prack(struct sip_session *session, const struct sip_msg *prack)
{
    if (!answering_confirmed(&session->answering, prack)) {
        reply(session, prack, 481, "No Such Response");
        return;
    }
    reply(session, prack, 200, "OK");
    int err = take_awaited_answer(session, prack) ? 0 : ENOTSUP;
    if (!err && session->answer_due)
        err = sip_session_answer(session);
    if (err)
        close_session(session, err, NULL);
}

/* A re-INVITE or an UPDATE. A re-INVITE without an offer gets ours. */
static void on_change(struct sip_session *session, const struct sip_msg *request, bool is_invite)
{
    struct mbuf *ours = NULL;
    struct pl sdp;
    bool offers = sip_body_find_sdp(request, &sdp);

    if (is_invite ? is_negotiating(session) || !session->confirmed
                  : offers && is_negotiating(session)) {
        bool crossed = session->invite.pending != NULL;
        reply(session, request, crossed ? 491 : 500, crossed ? "Request Pending" : "Not Now");
        return;
    }
    if (offers || is_invite) {
        ours = session->handler->describe(session->arg, request, offers ? &sdp : NULL);
        if (!ours) {
            reply(session, request, 488, "Not Acceptable Here");
            return;
        }
    }
    dialog_retarget(&session->dialog, request);
    const char *headers = take_refresh(session, request);
    const struct sip_way *way = &session->dialog.way;
    if (is_invite) {
        session->awaits_answer = !offers;
        answering_start(&session->answering, way, request, on_answering_failed, session);
        answering_accept(&session->answering, headers, ours);
    } else {
        sip_treplyf(NULL, NULL, way->sip, request, false, 200, "OK", "Contact: <%s>\r\n%s%H",
                    way->contact, headers, sip_body_print, ours);
    }
    mem_deref(ours);
}

bool sip_session_take(struct sip_session *session, const struct sip_msg *msg)
{
    const struct pl *method = msg->req ? &msg->met : &msg->cseq.met;
    bool is_invite = pl_strcmp(method, "INVITE") == 0;

    if (!msg->req) { /* the 200 again: our ACK was lost */
        if (is_invite && msg->scode / 100 == 2 && session->confirmed && session->invite.dialog)
            dialog_acknowledge(&session->invite, msg);
    } else if (!pl_strcmp(method, "ACK")) {
        on_ack(session, msg);
    } else if (!dialog_in_order(&session->dialog, msg)) {
        reply(session, msg, 500, "Out Of Order");
    } else if (!pl_strcmp(method, "BYE")) {
        reply(session, msg, 200, "OK");
        session->ended = true;
        close_session(session, ECONNRESET, NULL);
    } else if (!session->handler || !pl_strcmp(method, "CANCEL")) {
        reply(session, msg, 481, "Call Does Not Exist");
    } else if (!pl_strcmp(method, "PRACK")) {
        on_prack(session, msg);
    } else if (is_invite || !pl_strcmp(method, "UPDATE")) {
        on_change(session, msg, is_invite);
    } else if (!pl_strcmp(method, "INFO")) {
        reply(session, msg, 200, "OK");
        session->handler->info(session->arg, msg);
    } else {
        return false;
    }
    return true;
}

struct sip_session *sip_sessions_find(struct sip_sessions *sessions, const struct sip_msg *msg)
{
    struct list *bucket = sip_index_bucket(&sessions->by_call_id, hash_joaat_pl(&msg->callid));

    for (struct le *le = bucket->head; le; le = le->next)
        if (dialog_owns(&((struct sip_session *)le->data)->dialog, msg))
            return le->data;
    return NULL;
}

bool sip_sessions_clearing(const struct sip_sessions *sessions)
{
    for (struct le *le = sessions->all.head; le; le = le->next)
        if (!((struct sip_session *)le->data)->handler)
            return true;
    return false;
}

void sip_sessions_drop(struct sip_sessions *sessions)
{
    for (struct le *le = sessions->all.head, *next; le; le = next) {
        next = le->next;
        session_free(le->data);
    }
}
