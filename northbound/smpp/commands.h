/* commands.h - what each PDU leads to, in each state and role (SMPP 3.4, 2.3). */
#pragma once
#include "northbound/smpp/session.h"

/* `decoded` is the result of pdu_decode. */
void commands_handle(struct session *session, const struct pdu *pdu, uint32_t decoded);
