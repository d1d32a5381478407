/* bind.h - binding, in both directions. A refusal ends the connection. */
#pragma once
#include "northbound/smpp/session.h"

/* As the server. */
void bind_check(struct session *session, const struct pdu *pdu);

/* As the client. */
void bind_ask(struct session *session);
void bind_take_response(struct session *session, const struct pdu *pdu);
