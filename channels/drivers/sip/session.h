/* session.h - the SIP of one call: its INVITEs, PRACK, UPDATE, INFO and BYE, and which of them
 * holds an offer or an answer. Signalling thread only.
 *
 * libre's sipsess is not used: version 1.1 has no PRACK and no SHA-256, and does not say that a
 * re-INVITE was refused. */
#pragma once
#include "channels/drivers/sip/dialog.h"

/* A handler must not release the session. */
struct sip_session_handler {
    /* Our offer, or with an offer our answer; NULL refuses that. The session releases it. */
    struct mbuf *(*describe)(void *arg, const struct sip_msg *msg, const struct pl *offer);
    /* False when the answer is of no use. NULL for both: our re-INVITE was refused. */
    bool (*answered)(void *arg, const struct sip_msg *msg, const struct pl *answer);
    void (*progress)(void *arg, const struct sip_msg *response);
    void (*established)(void *arg);
    void (*info)(void *arg, const struct sip_msg *request);
    /* The session is gone, because of a response or else an errno: ECANCELED for CANCEL,
     * ECONNRESET for BYE, ENOTSUP for a first answer of no use. */
    void (*closed)(void *arg, int err, const struct sip_msg *response);
};

struct sip_session;

/* Each gives 0 or an errno, and then no session. headers are whole lines. */
int sip_session_call(const struct sip_way *way, const struct dialog_start *start,
                     const char *headers, const struct sip_session_handler *handler, void *arg,
                     struct sip_session **out);
/* Rings. The INVITE still needs its reply after EBADMSG, and after ENOTSUP for an offer that was
 * refused. */
int sip_session_accept(const struct sip_way *way, const struct sip_msg *invite,
                       const struct sip_session_handler *handler, void *arg,
                       struct sip_session **out);
int sip_session_answer(struct sip_session *session);
/* Sends a re-INVITE as soon as no other is under way. */
void sip_session_offer_again(struct sip_session *session);
/* Clears the call with CANCEL or BYE, or refuses it with this code. The session frees itself once
 * the peer has had its say, and the handler hears no more. */
void sip_session_release(struct sip_session *session, uint16_t code, const char *reason);

/* For the listener, about its list of sessions. */
struct sip_session *sip_sessions_find(struct sip_sessions *sessions, const struct sip_msg *msg);
/* A request, or a response that no transaction knows. False for a method that is not a call's. */
bool sip_session_take(struct sip_session *session, const struct sip_msg *msg);
bool sip_sessions_clearing(const struct sip_sessions *sessions);
void sip_sessions_drop(struct sip_sessions *sessions);
