/* derived.h - the messages that the centre makes on a subscriber's behalf: answers, status
 * reports, the copies that a command sends, and transfers. */
#pragma once
#include "gateway/service/service.h"
#include "gateway/store/subscribers.h"

/* The parent's content, sender and times, for another recipient, and nothing that is private to
 * the parent's tenant. */
struct message derived_copy(const struct message *parent, const struct contact *to);
/* The centre's own words about a message, for the line and box that sent it. */
struct message derived_answer(const struct service *service, const struct message *parent,
                              enum message_kind kind, const char *text);
/* A notice like that, with every accent of the text kept. */
struct message derived_exact_notice(const struct service *service, const struct message *parent,
                                    const char *text);

/* The one way by which they are queued; they belong to the subscriber's tenant. Without
 * prices it runs no statement of its own, so a list's copies travel together. One that the tenant
 * may not send is stored with its cause, and fails when it is planned. The message stays the
 * caller's. */
void derived_send(struct service *service, const struct subscriber *subscriber,
                  struct message *message);
/* The same for a text that nothing may refuse, and that costs nothing. */
void derived_send_free(struct service *service, const struct subscriber *subscriber,
                       struct message *message);
/* The same for any tenant. One that is DIRECTION_OUT is in its tenant's list of messages. */
void derived_send_as(struct service *service, int tenant_id, enum direction direction,
                     struct message *message);
