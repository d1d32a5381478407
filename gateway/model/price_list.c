#include "gateway/model/price_list.h"

#include <string.h>

#include "gateway/base/text.h"
#include "gateway/numbering/pattern.h"

static const char *key_of(enum channel channel)
{
    return channel == CHANNEL_NONE ? "" : channel_names[channel];
}

bool price_list_add(json_t *list, const char *range, enum channel channel, int64_t per_part)
{
    if (!json_object_get(list, range))
        json_object_set_new(list, range, json_object());
    json_t *prices = json_object_get(list, range);
    return !json_object_get(prices, key_of(channel)) &&
           json_object_set_new(prices, key_of(channel), json_integer(per_part)) == 0;
}

/* The next of the list's ranges that hold the recipient, from the number itself down to "*".
 * *tried counts the candidates, and starts at 0. A mail address is only in "*". */
static const json_t *next_range(const json_t *list, const char *recipient, size_t *tried)
{
    size_t len = strchr(recipient, '@') ? 0 : strlen(recipient);
    const json_t *prices = NULL;
    for (char range[PATTERN_SIZE]; !prices && *tried <= len + 1; ++*tried)
        if (*tried == 0 ? TEXT_COPY(range, recipient)
                        : TEXT_FORMAT(range, "%.*s*", (int)(len + 1 - *tried), recipient))
            prices = json_object_get(list, range);
    return prices;
}

bool price_list_find(const json_t *list, const char *recipient, enum channel channel,
                     int64_t *per_part)
{
    const json_t *prices, *price = NULL;
    for (size_t tried = 0; !price && (prices = next_range(list, recipient, &tried));)
        if (!(price = json_object_get(prices, key_of(channel))))
            price = json_object_get(prices, "");
    *per_part = json_integer_value(price);
    return price;
}

bool price_list_tells_channels(const json_t *list, const char *recipient)
{
    const json_t *narrowest = next_range(list, recipient, &(size_t){ 0 });
    return narrowest && (json_object_size(narrowest) > 1 || !json_object_get(narrowest, ""));
}
