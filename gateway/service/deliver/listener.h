/* listener.h - what follows from a spoken call, beyond the outcome of its message. */
#pragma once
#include "gateway/model/attempt.h"
#include "gateway/service/service.h"

/* Sets message->listener from an attempt, and writes nothing. */
void listener_note(struct message *message, const struct attempt *attempt);
/* Carries out a refusal, of all spoken calls or of this tenant's messages. */
void listener_obey(struct service *service, const struct message *message,
                   const struct attempt *attempt);

/* Tells a caller that the line could not be enrolled, at most once a day. */
void listener_tell_enrolment_failed(struct service *service, const char *number);
