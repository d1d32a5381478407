/* joiner.h - puts long messages together from parts that come in any order (TS 23.040
 * 9.2.3.24.1). Zeroed, it is empty. */
#pragma once
#include <jansson.h>

#include "channels/link/link.h"

enum { JOINER_PENDING_MAX = 16 };

struct joiner {
    struct link_message *pending[JOINER_PENDING_MAX]; /* oldest first */
    size_t count;
    struct link_message *closing; /* the part that ended a message, until another comes */
};

/* Returns an item for the inbox, or NULL while parts are missing. When too many messages are
 * under way, the item is the oldest of them, with its gaps. */
json_t *joiner_add(struct joiner *joiner, const struct link_message *message);
/* An array of items: the messages that still lack a part. */
json_t *joiner_pending(const struct joiner *joiner);
void joiner_clear(struct joiner *joiner);
