/* envelope.h - a parcel as a link takes it. */
#pragma once
#include "channels/link/link.h"
#include "gateway/service/deliver/leased_message.h"

/* The result borrows the parcel's body, and may point to *labels. */
struct link_message envelope_for(const struct config *config, const struct parcel *parcel,
                                 struct link_subscription *labels);
