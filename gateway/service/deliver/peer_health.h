/* peer_health.h - which peers work, and which keep failing. */
#pragma once
#include "gateway/model/attempt.h"
#include "gateway/service/service.h"

/* Read once in a transaction, and then kept up with what that transaction does. */
struct peer_statuses *peer_health_all(struct service *service);
enum peer_condition peer_health_condition(struct service *service, const struct peer *peer);
/* Why it is not up, or else the last thing that went wrong; "" when nothing has. */
const char *peer_health_error(struct service *service, const struct peer *peer);

/* Counts an attempt for or against the peer that made it. */
void peer_health_note(struct service *service, const struct peer *peer,
                      const struct attempt *attempt);
/* Whether the caller may send one message to a failing peer, to see if it works again. */
bool peer_health_claim_probe(struct service *service, const struct peer *peer);
