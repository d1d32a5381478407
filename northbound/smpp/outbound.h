/* outbound.h - SMPP as a transport: each bound session is an outlet, with a window of requests. */
#pragma once
#include "northbound/smpp/session.h"

extern const struct transport smpp_transport;

void outbound_take_response(struct session *session, const struct pdu *pdu);
