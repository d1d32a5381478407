/* presence.h - the node's heartbeat: it publishes the live binds, and applies the receipts that
 * had to wait. */
#pragma once
#include "northbound/smpp/hub.h"

struct presence *presence_new(struct hub *hub);
void presence_free(struct presence *presence);

void presence_tick(struct presence *presence, int64_t now_ms);
/* A bind began or ended, or a receipt was put aside: the next beat comes at the next tick. */
void presence_touch(struct presence *presence);
/* Every change has been tried at least once. */
bool presence_is_published(const struct presence *presence);
