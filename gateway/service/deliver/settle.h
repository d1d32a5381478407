/* settle.h - records an attempt, and queues what follows from it. */
#pragma once
#include "gateway/service/service.h"
#include "gateway/store/attempts.h"

/* Does nothing if the message has left that lease, except that a delivery still counts while
 * nobody else has taken the message. `form` is how it was cut into units. */
void settle_attempt(struct service *service, int64_t lease_id, const char *message_id,
                    const char *form, const struct attempt *attempt);
