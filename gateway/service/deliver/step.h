/* step.h - takes a message through the state machine inside a transaction, up to its end, which
 * is in lifecycle.h. An illegal step is our own mistake: it is logged, and fails the transaction.
 */
#pragma once
#include "gateway/model/state.h"
#include "gateway/service/service.h"

/* Changes the message in memory only. If another waits its turn behind it, that one is woken. */
void step_take(struct service *service, struct message *message, enum message_event event);

/* Gives a new message its id, its date and its first stage. */
void step_begin(struct service *service, struct message *message);
/* Stores a message that has begun, for the scheduler to find. */
void step_enqueue(struct service *service, struct message *message);

/* These take a stored, locked message, and save it. */

/* The scheduler will look at it at that time, or when it expires if that is sooner. */
void step_until(struct service *service, struct message *message, enum message_event event,
                int64_t due_ms);
/* It will end when the leader does, and for the same cause. */
void step_follow(struct service *service, struct message *message, enum message_event event,
                 const char *leader_id);
