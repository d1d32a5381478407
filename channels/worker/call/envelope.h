/* envelope.h - turns a message from the queue into the form that a link sends. */
#pragma once
#include "channels/link/link.h"
#include "gateway/service/deliver/leased_message.h"

/* The result borrows the leased message's body, and may point to *labels. */
struct link_message envelope_for(const struct config *config, const struct leased_message *leased,
                                 struct link_subscription *labels);
