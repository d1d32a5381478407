/* steering.h - what an operator, or the sender of a batch, can do to a message that waits. */
#pragma once
#include "gateway/model/batch.h"
#include "gateway/service/service.h"
#include "gateway/store/waiting.h"

enum steering { STEER_HOLD, STEER_RELEASE, STEER_RETRY, STEER_REROUTE, STEER_CANCEL, STEER_COUNT };
extern const char *const steering_names[STEER_COUNT];

/* Narrows the filter to the messages that the action applies to. `way` is that of a reroute, and
 * without a name it gives messages back to their routes. */
void steering_narrow(enum steering action, const struct peer *way, struct waiting_filter *filter);
/* The message is locked, and passed such a filter. False if it has moved on since. */
bool steering_apply(struct service *service, enum steering action, const struct peer *way,
                    struct message *message);

/* Pauses, resumes or cancels the next few messages of a locked batch that is `sweeping`, so that
 * nobody waits long for their locks. What the operator holds is never resumed. */
void steering_sweep_batch(struct service *service, struct batch *batch);
/* The same for one message that was out of its batch's reach: leased, or held by the operator. */
void steering_catch_up(struct service *service, struct message *message);
