/* routing.h - which of the table's routes a message takes just now. */
#pragma once
#include "gateway/model/subscriber.h"
#include "gateway/service/service.h"

/* Pure. Whether the route that matches a number applies to it. */
bool routing_takes(const struct route *route, bool subscribed);
/* False when there is none. When the first is down, *out has the second's kind and target. */
bool routing_choose(struct service *service, const struct message *message,
                    const struct subscriber *line, struct route *out);
/* The group that the target of a `lines` route names. */
const char *routing_line_group(const char *target);
