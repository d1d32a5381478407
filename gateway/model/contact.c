#include "gateway/model/contact.h"

#include "gateway/base/text.h"

const char *const contact_medium_names[CHANNEL_COUNT] = {
    [CHANNEL_NONE] = "sms",
    [CHANNEL_FAX] = "fax",
    [CHANNEL_MAIL] = "mail",
};

json_t *contact_to_json(const struct contact *contact)
{
    if (!*contact->address)
        return NULL;
    return json_pack("{ssssso*}", "medium", contact_medium_names[contact->medium], "to",
                     contact->address, "box",
                     contact->box == BOX_NONE ? NULL : json_integer(contact->box));
}

struct contact contact_from_json(const json_t *json)
{
    struct contact contact = CONTACT_NONE;
    const char *medium, *address;
    if (json_unpack((json_t *)json, "{sssss?i}", "medium", &medium, "to", &address, "box",
                    &contact.box) != 0)
        return CONTACT_NONE;
    int index = text_index(contact_medium_names, CHANNEL_COUNT, medium);
    contact.medium = index < 0 ? CHANNEL_NONE : (enum channel)index;
    TEXT_COPY(contact.address, address);
    return contact;
}
