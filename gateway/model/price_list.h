/* price_list.h - what a tenant pays for one part of a message, by range and channel.
 *
 * A list is an object of ranges (numbering/pattern.h). Each holds an object of amounts by the
 * channel's name, where "" stands for any channel. That is also the stored form. */
#pragma once
#include "gateway/model/message.h"

/* False if the list has a price for that range and channel already. CHANNEL_NONE is any. */
bool price_list_add(json_t *list, const char *range, enum channel channel, int64_t per_part);

/* The narrowest range that has a price for the channel, or for any, gives it. False when none has.
 */
bool price_list_find(const json_t *list, const char *recipient, enum channel channel,
                     int64_t *per_part);
/* Whether the price for this recipient could depend on the channel. */
bool price_list_tells_channels(const json_t *list, const char *recipient);
