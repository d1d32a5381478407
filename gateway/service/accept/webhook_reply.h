/* webhook_reply.h - the texts with which an application answers a webhook. */
#pragma once
#include "gateway/model/outbox.h"
#include "gateway/service/accept/accept.h"

/* Accepts each of them once, however often the event is delivered. A refusal does not undo the
 * delivery, so it is only written into the outcome's error. */
void webhook_reply_accept(struct service *service, const struct outbox_item *item,
                          struct submissions *replies, struct outbox_outcome *outcome);
