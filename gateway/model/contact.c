#include "gateway/model/contact.h"

#include <strings.h>

#include "gateway/base/text.h"
#include "gateway/locale/catalogue.h"
#include "gateway/sms/dialplan_address.h"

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

#define ALPHANUMERIC "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

enum { MAIL_ADDRESS_MAX = 254, MAIL_LOCAL_PART_MAX = 64 }; /* RFC 5321 4.5.3.1 */

/* The length of the words at the start of the text, with one dot between each two. */
static size_t dotted_len(const char *text, const char *characters)
{
    size_t len = strspn(text, characters);
    for (size_t word; len && text[len] == '.' && (word = strspn(text + len + 1, characters));)
        len += 1 + word;
    return len;
}

/* Without the % ! | and / by which a relay can be told to send the mail elsewhere. */
bool contact_is_mail_address(const char *text)
{
    size_t local_len = dotted_len(text, ALPHANUMERIC "#$&'*+=?^_{}~-");
    if (local_len == 0 || local_len > MAIL_LOCAL_PART_MAX || text[local_len] != '@' || *text == '-')
        return false;
    const char *domain = text + local_len + 1;
    return strchr(domain, '.') && domain[dotted_len(domain, ALPHANUMERIC "-")] == '\0' &&
           strlen(text) <= MAIL_ADDRESS_MAX;
}

enum smc_err contact_parse(const struct config *config, enum channel medium, const char *typed,
                           struct contact *out, struct fault *fault)
{
    *out = CONTACT_NONE;
    out->medium = medium == CHANNEL_NONE && strchr(typed, '@') ? CHANNEL_MAIL : medium;
    if (out->medium == CHANNEL_MAIL) {
        if (!contact_is_mail_address(typed))
            return fault_set(fault, SMC_ERR_INVALID, "to",
                             "must be one plain mail address in ASCII, such as jo@example.org");
        TEXT_COPY(out->address, typed);
        return SMC_OK;
    }
    struct number number;
    enum smc_err err = dialplan_parse(&config->dialplan, typed, "to", &number, fault);
    if (err)
        return err;
    if (text_equal(number.text, contact_centre_number(config).text))
        return fault_set(fault, SMC_ERR_INVALID, "to", "the number for commands is not a contact");
    if (medium == CHANNEL_FAX && number.box != BOX_NONE)
        return fault_set(fault, SMC_ERR_INVALID, "to", "one digit too many: a fax has no boxes");
    TEXT_COPY(out->address, number.text);
    out->box = number.box;
    return SMC_OK;
}

int contact_compare(const struct contact *a, const struct contact *b)
{
    int order = strcasecmp(a->address, b->address);
    if (order == 0)
        order = a->box - b->box;
    return order ? order : (int)a->medium - (int)b->medium;
}

struct contact contact_of_recipient(const struct message *message)
{
    struct contact contact = { .medium = message->medium, .box = message->recipient_box };
    TEXT_COPY(contact.address, message->recipient);
    return contact;
}

char *contact_format(const struct config *config, const struct contact *contact,
                     char out[CONTACT_TEXT_SIZE])
{
    if (contact->medium == CHANNEL_MAIL) {
        text_copy(out, CONTACT_TEXT_SIZE, contact->address);
        return out;
    }
    struct address address = dialplan_to_address(&config->dialplan, contact->address, contact->box);
    return address_format(&address, out);
}

char *contact_spell(const struct config *config, const struct contact *contact,
                    char out[CONTACT_TEXT_SIZE])
{
    if (contact->box == BOX_NONE ||
        dialplan_kind(&config->dialplan, contact->address) != NUMBER_SHORT)
        return contact_format(config, contact, out);
    text_format(out, CONTACT_TEXT_SIZE, "%s%d", contact->address, contact->box);
    return out;
}

void contact_write(const struct config *config, const struct language *language,
                   const struct contact *contact, struct writer *out)
{
    char text[CONTACT_TEXT_SIZE];
    PHRASE_FILL(out,
                contact->medium == CHANNEL_FAX
                    ? catalogue_phrase(language->code, PHRASE_FAX_CONTACT)
                    : "%1",
                contact_spell(config, contact, text));
}

struct number contact_centre_number(const struct config *config)
{
    struct number number;
    if (dialplan_parse(&config->dialplan, config->commands.number, NULL, &number, NULL) != SMC_OK)
        return (struct number){ .box = BOX_NONE };
    return number;
}

bool contact_is_command(const struct config *config, const struct message *message)
{
    return message->origin == ORIGIN_LINE &&
           text_equal(message->recipient, contact_centre_number(config).text);
}
