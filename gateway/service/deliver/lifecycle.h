/* lifecycle.h - the steps that every message takes, whoever causes them. */
#pragma once
#include "gateway/service/service.h"

/* Gives a new message its id and date, and the standing of one that waits to be planned. */
void lifecycle_begin(struct service *service, struct message *message);
/* Stores a message that has begun, for the scheduler to find. */
void lifecycle_enqueue(struct service *service, struct message *message);

/* These take a stored, locked message, and save it. */

/* It will end when the leader does, and for the same cause. */
void lifecycle_follow(struct service *service, struct message *message, const char *leader_id);
/* Its one final status, and all that follows from that. */
void lifecycle_conclude(struct service *service, struct message *message, enum cause cause);
