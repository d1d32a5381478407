/* amend.h - query_sm, cancel_sm and replace_sm. */
#pragma once
#include "northbound/smpp/session.h"

void amend_handle(struct session *session, const struct pdu *pdu);
