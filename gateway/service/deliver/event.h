/* event.h - tells a tenant's webhooks about its messages, through the outbox. */
#pragma once
#include "gateway/service/service.h"

/* By status; NULL for those that are no news. */
extern const char *const event_names[STATUS_COUNT];

/* For a message that has just got its status. It runs no statement if nobody listens. */
void event_publish(struct service *service, const struct message *message);
