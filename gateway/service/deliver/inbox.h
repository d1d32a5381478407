/* inbox.h - delivery to one of a tenant's own numbers. */
#pragma once
#include "gateway/service/service.h"

/* The tenant gets a message of its own, with nothing of the sender's private fields. */
void inbox_deliver(struct service *service, struct message *message, const struct route *route);
