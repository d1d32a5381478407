/* failover.h - the messages that have a choice of ways, and those that a changed route concerns.
 * A conversation is what one tenant sends from one sender to one recipient. */
#pragma once
#include "gateway/model/route.h"
#include "gateway/store/store.h"

/* Whether an earlier message of its conversation has a choice of ways and has not gone yet. With
 * `but_for_calls`, those in a line's queue do not count. */
bool store_has_earlier(struct store *store, const struct message *message, bool but_for_calls);

/* These have the scheduler plan messages again at once. */

/* The next such message of its conversation. */
void store_replan_next(struct store *store, const struct message *message);
/* Those in the peer's queue that have a choice. */
void store_replan_peer(struct store *store, const struct peer *peer);
/* Those in any queue that the route matches. */
void store_replan_route(struct store *store, const struct route *route);
