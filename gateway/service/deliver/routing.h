/* routing.h - which way a message takes just now, and when it moves on to the next. */
#pragma once
#include "gateway/model/attempt.h"
#include "gateway/model/subscriber.h"
#include "gateway/service/deliver/way_choice.h"
#include "gateway/service/service.h"

struct routing {
    const struct route *route; /* NULL when none applies, or none is needed */
    bool has_way;              /* false for an inbox, and where the plan decides */
    struct peer way;
    struct way_choice choice; /* among the route's ways, if it has several */
};

/* How each of a route's ways stands for this message. */
void routing_rank(struct service *service, const struct message *message, const struct route *route,
                  struct way_choice *out);
/* Changes nothing. `line` is the recipient's record. */
void routing_explain(struct service *service, const struct message *message,
                     const struct subscriber *line, struct routing *out);
/* The same, for a message that is about to go: it may use up a failing peer's probe. It also sets
 * message->turn, and a message that is TURN_BEHIND must not be queued. */
void routing_choose(struct service *service, struct message *message, const struct subscriber *line,
                    struct routing *out);
/* False if a route would pass over this way for this message. */
bool routing_may_force(struct service *service, const struct message *message,
                       const struct peer *way);
/* After an attempt: whether the way failed and another is worth trying at once. Keeps
 * message->ways_tried. */
bool routing_fails_over(struct service *service, struct message *message,
                        const struct attempt *attempt);
