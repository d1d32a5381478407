/* event.h - tells a tenant's webhooks about its messages, through the outbox. */
#pragma once
#include "gateway/service/service.h"

/* For a message that has just got its status. It runs no statement if nobody listens. */
void event_publish(struct service *service, const struct message *message);
