#include "gateway/model/subscriber.h"

#include <strings.h>

#include "gateway/base/text.h"
#include "gateway/locale/catalogue.h"

const char *const advertising_choice_names[] = { "all", "operator", "none" };

struct subscriber subscriber_blank(const char *number)
{
    struct subscriber line = {
        .tenant_id = TENANT_OPERATOR, .protocol = "p1", .clip = true, .transfer = CONTACT_NONE
    };
    TEXT_COPY(line.number, number);
    return line;
}

const char *subscriber_language(const struct config *config, const struct subscriber *line)
{
    return *line->language ? line->language : dialplan_language(&config->dialplan, line->number);
}

const char *subscriber_written_language(const struct config *config, const struct subscriber *line)
{
    bool shows_han = text_starts_with(line->protocol, "ydt") ||
                     (line->shows_ucs2 && text_equal(line->protocol, "p1"));
    return catalogue_for_display(subscriber_language(config, line), shows_han);
}

static size_t blocked_position(const struct blocked_senders *blocked, const char *sender)
{
    size_t position = 0;
    while (position < blocked->count && strcasecmp(blocked->senders[position], sender) != 0)
        position++;
    return position;
}

bool blocked_has(const struct blocked_senders *blocked, const char *sender)
{
    return blocked_position(blocked, sender) < blocked->count;
}

bool blocked_add(struct blocked_senders *blocked, const char *sender)
{
    if (blocked_has(blocked, sender))
        return true;
    if (blocked->count == BLOCKED_MAX)
        return false;
    text_copy(blocked->senders[blocked->count++], NUMBER_SIZE, sender);
    return true;
}

void blocked_remove(struct blocked_senders *blocked, const char *sender)
{
    size_t position = blocked_position(blocked, sender);
    if (position < blocked->count)
        memmove(blocked->senders + position, blocked->senders + position + 1,
                (--blocked->count - position) * NUMBER_SIZE);
}

json_t *blocked_to_json(const struct blocked_senders *blocked)
{
    json_t *senders = blocked->count ? json_array() : NULL;
    for (size_t i = 0; i < blocked->count; i++)
        json_array_append_new(senders, json_string(blocked->senders[i]));
    return senders;
}
