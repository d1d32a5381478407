/* dispatch.h - carries out the plan for a message that is due. */
#pragma once
#include "gateway/service/service.h"

/* The message is stored and locked; it is changed and saved. */
void dispatch_message(struct service *service, struct message *message);

/* A telephone's message is dispatched in the transaction that accepts it, so that whatever it
 * changes at the centre holds by the time it is acknowledged. The message is left as it was. */
void dispatch_if_from_line(struct service *service, const struct message *message);
