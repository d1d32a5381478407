/* event.h - tells a tenant's webhooks what has happened, through the outbox. */
#pragma once
#include "gateway/model/webhook.h"
#include "gateway/service/service.h"

/* For a message that has just got its status. It runs no statement if nobody listens. */
void event_publish(struct service *service, const struct message *message);
/* Tells the message's own callback, if that asks to be told. */
void event_publish_acceptance(struct service *service, const struct message *message);
/* For the other events. Takes the data. The delivery is kept and erased with `cause`. */
void event_announce(struct service *service, const struct tenant *tenant, enum webhook_event event,
                    const struct message *cause, json_t *data);
