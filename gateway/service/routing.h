/* routing.h - which of the table's routes a number takes just now. */
#pragma once
#include "gateway/service/service.h"

/* False when there is none. When the first is down, *out has the second's kind and target. */
bool routing_choose(struct service *service, const char *number, bool subscribed,
                    struct route *out);
