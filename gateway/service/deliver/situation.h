/* situation.h - gathers what the plan needs to know about a message. */
#pragma once
#include "gateway/service/deliver/plan.h"
#include "gateway/service/deliver/routing.h"

/* It borrows from the arguments. `line` is the recipient's record. */
struct situation situation_of(struct service *service, const struct message *message,
                              const struct subscriber *line, const struct routing *routing);

/* Whether the quiet or the speaking hours now forbid a message that is queued for this line. */
bool situation_is_out_of_hours(struct service *service, const struct message *message,
                               const struct subscriber *line);

/* The channel that a new message would take if it went now. It writes nothing. */
enum channel situation_expected_channel(struct service *service, const struct message *message);
