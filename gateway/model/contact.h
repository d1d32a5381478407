/* contact.h - somewhere that a subscriber can have a text sent: a telephone, a fax or a mailbox. */
#pragma once
#include "gateway/model/message.h"

struct contact {
    enum channel medium;            /* CHANNEL_NONE (a telephone), CHANNEL_FAX or CHANNEL_MAIL */
    char address[DESTINATION_SIZE]; /* "" for no contact */
    int box;
};

#define CONTACT_NONE ((struct contact){ .box = BOX_NONE })

/* By channel: "sms", "fax" and "mail". */
extern const char *const contact_medium_names[CHANNEL_COUNT];

/* The stored form, which the admin routes show too. No contact is NULL. */
json_t *contact_to_json(const struct contact *contact);
struct contact contact_from_json(const json_t *json);
