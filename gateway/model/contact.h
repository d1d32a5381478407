/* contact.h - somewhere that a subscriber can have a text sent: a telephone, a fax or a mailbox. */
#pragma once
#include "gateway/locale/language.h"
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

enum { CONTACT_TEXT_SIZE = DESTINATION_SIZE };

/* With CHANNEL_NONE, an address that has an @ is a mailbox. Faults name the field "to". */
enum smc_err contact_parse(const struct config *config, enum channel medium, const char *typed,
                           struct contact *out, struct fault *fault);
/* One plain ASCII address, with nothing that could end a header or name a second mailbox. */
bool contact_is_mail_address(const char *text);
/* Orders contacts; 0 for two ways of writing the same one. */
int contact_compare(const struct contact *a, const struct contact *b);
struct contact contact_of_recipient(const struct message *message);

/* As a telephone would show it, without its medium. Returns out. */
char *contact_format(const struct config *config, const struct contact *contact,
                     char out[CONTACT_TEXT_SIZE]);
/* As a subscriber would type it: the same, but an extension has its box. */
char *contact_spell(const struct config *config, const struct contact *contact,
                    char out[CONTACT_TEXT_SIZE]);
/* Appends that, and marks a fax as one. */
void contact_write(const struct config *config, const struct language *language,
                   const struct contact *contact, struct writer *out);

/* commands.number in the stored form; "" when it is not a possible number. */
struct number contact_centre_number(const struct config *config);
/* Whether a line sent it to that number. Only a line's own call proves who is asking, so no other
 * origin can give commands. */
bool contact_is_command(const struct config *config, const struct message *message);
