#include "gateway/model/subscriber.h"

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
