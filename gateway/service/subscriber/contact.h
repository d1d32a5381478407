/* contact.h - reading and showing a contact. Pure. */
#pragma once
#include "gateway/store/contact_lists.h"

enum { CONTACT_TEXT_SIZE = DESTINATION_SIZE };

/* With CHANNEL_NONE, an address that has an @ is a mailbox. Faults name the field "to". */
enum smc_err contact_parse(const struct config *config, enum channel medium, const char *typed,
                           struct contact *out, struct fault *fault);
/* One plain ASCII address, with nothing that could end a header or name a second mailbox. */
bool contact_is_mail_address(const char *text);
/* Orders contacts; 0 for two ways of writing the same one. */
int contact_compare(const struct contact *a, const struct contact *b);
/* list->count when it is not there. */
size_t contact_position(const struct contact_list *list, const struct contact *contact);
/* Does nothing if it is there already, and refuses to pass LIST_CONTACTS_MAX. */
enum smc_err contact_add(struct contact_list *list, const struct contact *contact,
                         struct fault *fault);
struct contact contact_of_recipient(const struct message *message);

/* As a subscriber would type it, without its medium. Returns out. */
char *contact_format(const struct config *config, const struct contact *contact,
                     char out[CONTACT_TEXT_SIZE]);
/* Appends that, after "fax " for a fax. */
void contact_write(const struct config *config, const struct contact *contact, struct writer *out);

/* commands.number in the stored form; "" when it is not a possible number. */
struct number contact_centre_number(const struct config *config);
