#include "northbound/smpp/outbound.h"

#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"
#include "northbound/smpp/translate.h"

/* A delivery's tag is its request's sequence number, with this bit if that had a validity. */
#define WITH_VALIDITY (UINT64_C(1) << 32)

/* A shorter validity may have been refused for its value, so the link is not judged by it. */
enum { TELLING_VALIDITY_MS = 3600 * 1000 };

static bool takes_messages(const struct session *session)
{
    return session->state == SESSION_BOUND &&
           session->mode != (session->is_client ? SMPP_RECEIVER : SMPP_TRANSMITTER);
}

static size_t room(struct outlet *outlet)
{
    const struct session *session = outlet->owner;
    size_t window = takes_messages(session) ? (size_t)session->peer->settings.window : 0;
    outlet->read_ahead = window;
    return window > outlet->under_way_count ? window - outlet->under_way_count : 0;
}

static void report(const struct outlet *outlet, struct health *health)
{
    const struct session *session = outlet->owner;
    char bound_at[CLOCK_TEXT_SIZE];
    health->up = takes_messages(session);
    if (session->state == SESSION_BOUND)
        health->details =
            json_pack("{ss ss ss}", "mode", smpp_mode_names[session->mode], "address",
                      session->address, "bound_at", clock_format(session->bound_at_ms, bound_at));
}

static void send_part(struct session *session, struct delivery *delivery, bool may_add_validity)
{
    struct pdu pdu;
    const struct smpp_peer *peer = &session->peer->settings;
    const struct message *message = &delivery->leased->message;
    bool with_validity = may_add_validity && peer->who.is_link;
    translate_part(peer, session->version, message, delivery->attempt.units_done,
                   with_validity ? clock_common_ms() : 0, &pdu, &session->hub->storage);
    delivery->tag.number = session_ask(session, &pdu) | (with_validity ? WITH_VALIDITY : 0);
}

static void deliver(struct outlet *outlet, struct delivery *delivery)
{
    struct session *session = outlet->owner;
    const struct smpp_peer *peer = &session->peer->settings;
    const struct message *message = &delivery->leased->message;
    /* The peer's name may have gone to another tenant while these waited. */
    if ((message->kind == KIND_RECEIPT || message->kind == KIND_FORWARD) &&
        !smpp_peer_serves(peer, message->tenant_id)) {
        delivery_failed(delivery, CAUSE_BARRED, "");
        return;
    }
    send_part(session, delivery, !session->peer->refuses_validity);
}

/* The reference is the same on every attempt, since the next one may resume the message. */
static void prepare(struct outlet *outlet, struct message *message)
{
    const struct session *session = outlet->owner;
    content_fit(&message->body, session->peer->settings.alphabet, (uint16_t)message->seq);
}

static void drop_session(struct outlet *outlet, struct delivery *delivery)
{
    (void)delivery;
    session_close(outlet->owner, "its lease ran out");
}

const struct transport smpp_transport = { .kind = PEER_SMPP,
                                          .source = &peer_queue,
                                          .room = room,
                                          .report = report,
                                          .deliver = deliver,
                                          .abort = drop_session,
                                          .prepare = prepare };

static void part_taken(const struct smpp_peer *peer, struct delivery *delivery, const char *id)
{
    const struct message *message = &delivery->leased->message;
    char reference[REMOTE_ID_SIZE];
    translate_reference_id(translate_reference(message, delivery->attempt.units_done), reference);
    delivery_sent(delivery, 1,
                  !translate_awaits_receipt(peer, message) ? NULL
                  : *id                                    ? id
                                                           : reference);
}

static void part_refused(struct delivery *delivery, uint32_t status)
{
    char spare[12];
    enum cause cause = translate_refusal(status);
    if (cause == CAUSE_POSTPONED)
        delivery_throttled(delivery, process_config()->smpp.throttle_pause.ms,
                           pdu_status_name(status, spare));
    else
        delivery_failed(delivery, cause, pdu_status_name(status, spare));
}

static void send_without_validity(struct session *session, struct delivery *delivery)
{
    struct peer_state *link = session->peer;
    int64_t left_ms = delivery->leased->message.expires_ms - clock_common_ms();
    if (!link->refuses_validity && left_ms > TELLING_VALIDITY_MS) {
        link->refuses_validity = true;
        log_info("an SMPP link takes no validity period", LOG_TEXT("peer", link->name.name));
    }
    if (takes_messages(session))
        send_part(session, delivery, false);
    else
        delivery_failed(delivery, CAUSE_POSTPONED, "");
}

void outbound_take_response(struct session *session, const struct pdu *pdu)
{
    struct delivery *delivery = session->outlet ? TAILQ_FIRST(&session->outlet->under_way) : NULL;
    while (delivery && (uint32_t)delivery->tag.number != pdu->sequence)
        delivery = TAILQ_NEXT(delivery, entry);
    if (!delivery || pdu->command == ENQUIRE_LINK_RESP)
        return;
    if (pdu->status == ESME_ROK && pdu->command != GENERIC_NACK)
        part_taken(&session->peer->settings, delivery, pdu->message_id);
    else if (delivery->tag.number & WITH_VALIDITY &&
             translate_refuses_validity(&session->peer->settings, pdu->status))
        send_without_validity(session, delivery);
    else
        part_refused(delivery, pdu->status ? pdu->status : ESME_RUNKNOWNERR);
}
