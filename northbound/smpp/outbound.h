/* outbound.h - gives a peer what is queued for it, a window at a time.
 * Messages stay leased until their responses are recorded; whatever is unanswered when the
 * session ends goes back to the queue at no cost. */
#pragma once
#include "northbound/smpp/session.h"

struct outbound *outbound_new(struct session *session);
void outbound_free(struct outbound *outbound);

/* Its queue may have something new. */
void outbound_wake(struct session *session);
void outbound_take_response(struct session *session, const struct pdu *pdu);
void outbound_abandon(struct session *session);

/* No request awaits its response. */
bool outbound_is_idle(const struct session *session);
bool outbound_is_overdue(const struct session *session, int64_t sent_before_ms);
