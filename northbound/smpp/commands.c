#include "northbound/smpp/commands.h"

#include "northbound/smpp/amend.h"
#include "northbound/smpp/bind.h"
#include "northbound/smpp/inbound.h"
#include "northbound/smpp/outbound.h"

static void handle_response(struct session *session, const struct pdu *pdu)
{
    if (session->is_client && session->state == SESSION_BINDING)
        bind_take_response(session, pdu);
    else if (pdu->command != UNBIND_RESP)
        outbound_take_response(session, pdu);
    else if (session->state == SESSION_UNBINDING)
        session_end(session, "unbound");
}

static bool is_allowed(const struct session *session, uint32_t command)
{
    bool is_bound = session->state >= SESSION_BOUND;
    if (session->is_client && (command == DELIVER_SM || command == DATA_SM))
        return is_bound; /* SMSCs do send receipts down a transmitter's bind */
    return is_bound && !session->is_client && command != DELIVER_SM &&
           session->mode != SMPP_RECEIVER;
}

static void handle_operation(struct session *session, const struct pdu *pdu)
{
    if (!is_allowed(session, pdu->command))
        session_answer(session, pdu, ESME_RINVBNDSTS);
    else if (session->state != SESSION_BOUND)
        session_answer(session, pdu, session->is_client ? ESME_RX_T_APPN : ESME_RTHROTTLED);
    else if (pdu->command == QUERY_SM || pdu->command == CANCEL_SM || pdu->command == REPLACE_SM)
        amend_handle(session, pdu);
    else
        inbound_handle(session, pdu);
}

static void handle_request(struct session *session, const struct pdu *pdu)
{
    switch (pdu->command) {
    case ENQUIRE_LINK:
        session_answer(session, pdu, ESME_ROK);
        break;
    case BIND_RECEIVER:
    case BIND_TRANSMITTER:
    case BIND_TRANSCEIVER:
        if (session->state == SESSION_OPEN)
            bind_check(session, pdu);
        else
            session_answer(session, pdu, ESME_RALYBND);
        break;
    case UNBIND:
        if (session->state < SESSION_BOUND) {
            session_answer(session, pdu, ESME_RINVBNDSTS);
            break;
        }
        session->owes_unbind = true;
        session->unbind_sequence = pdu->sequence;
        session_end(session, "the peer unbound");
        break;
    default:
        handle_operation(session, pdu);
    }
}

void commands_handle(struct session *session, const struct pdu *pdu, uint32_t decoded)
{
    if (pdu->command == ALERT_NOTIFICATION) /* 4.12: it has no response */
        return;
    if (pdu->command & PDU_RESPONSE)
        handle_response(session, pdu);
    else if (decoded != ESME_ROK)
        session_answer(session, pdu, decoded);
    else
        handle_request(session, pdu);
}
