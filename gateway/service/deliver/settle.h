/* settle.h - records an attempt, and queues what follows from it. */
#pragma once
#include "gateway/service/service.h"
#include "gateway/store/attempts.h"

struct settlement {
    int64_t lease_id;
    const char *message_id;
    const char *form; /* how the message was cut into units */
    const struct attempt *attempt;
};

/* In the order given. Each does nothing if its message has left that lease, except that a delivery
 * still counts while nobody else has taken the message. */
void settle_attempts(struct service *service, const struct settlement *settlements, size_t count);
