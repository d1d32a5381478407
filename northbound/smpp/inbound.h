/* inbound.h - the messages and receipts that a peer gives us, each answered after its commit. */
#pragma once
#include "northbound/smpp/session.h"

/* submit_sm, submit_multi, data_sm or deliver_sm, on a session that may send it. */
void inbound_handle(struct session *session, const struct pdu *pdu);
