#include "gateway/model/subscriber.h"

#include "gateway/base/text.h"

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
