#include "gateway/sms/dialplan_address.h"

#include <strings.h>
#include <utf8proc.h>

#include "gateway/base/text.h"
#include "gateway/sms/unicode.h"

_Static_assert((int)NUMBER_SIZE == (int)ADDRESS_TEXT_SIZE, "every address must fit a number");

enum { ODD_DIGITS_MAX = 20 }; /* as many as a TPDU's address holds */

static bool has_letter(const char *text)
{
    struct reader rest = { (const uint8_t *)text, strlen(text) };
    for (uint32_t character; unicode_read(&rest, &character);) {
        utf8proc_category_t category = utf8proc_category((int32_t)character);
        if (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO)
            return true;
    }
    return false;
}

static enum smc_err read_name(const char *name, const char *field, struct number *out,
                              struct fault *fault)
{
    struct address address = { .type = ADDRESS_ALPHANUMERIC };
    uint8_t bytes[ADDRESS_TEXT_SIZE];
    struct writer encoded = WRITER_OVER(bytes, sizeof bytes);

    if (strpbrk(name, "\r\n\f"))
        return fault_set(fault, SMC_ERR_INVALID, field, "a name cannot hold a line break");
    TEXT_COPY(address.text, name); /* one that is cut here is still too long */
    enum smc_err err = address_encode(&address, &encoded, field, fault);
    if (err)
        return err;
    TEXT_COPY(out->text, name);
    out->box = BOX_NONE;
    return SMC_OK;
}

enum smc_err dialplan_parse_sender(const struct config_dialplan *plan, const char *typed,
                                   const char *field, struct number *out, struct fault *fault)
{
    if (has_letter(typed) && strncasecmp(typed, "tel:", 4) != 0)
        return read_name(typed, field, out, fault);
    return dialplan_parse(plan, typed, field, out, fault);
}

enum smc_err dialplan_from_address(const struct config_dialplan *plan,
                                   const struct address *address, const char *field,
                                   struct number *out, struct fault *fault)
{
    if (address_is(address, ADDRESS_ALPHANUMERIC))
        return dialplan_parse_sender(plan, address->text, field, out, fault);
    enum number_type type = address_is(address, ADDRESS_INTERNATIONAL) ? NUMBER_INTERNATIONAL
                            : address_is(address, ADDRESS_NATIONAL)    ? NUMBER_NATIONAL
                                                                       : NUMBER_AS_DIALLED;
    return dialplan_parse_as(plan, address->text, type, field, out, fault);
}

struct number dialplan_from_network(const struct config_dialplan *plan,
                                    const struct address *address)
{
    struct number sender;
    if (dialplan_from_address(plan, address, NULL, &sender, NULL) == SMC_OK)
        return sender;
    sender = (struct number){ .box = BOX_NONE };
    const char *digits = address->text + (address->text[0] == '+');
    size_t count = strspn(digits, "0123456789");
    bool has_plus = digits != address->text || address_is(address, ADDRESS_INTERNATIONAL);
    if (count > 0 && count <= ODD_DIGITS_MAX && !digits[count])
        TEXT_FORMAT(sender.text, "%s%s", has_plus && *digits != '0' ? "+" : "", digits);
    char name[ADDRESS_TEXT_SIZE];
    for (size_t size = sizeof name; !*sender.text && size > 1; size--) {
        text_copy(name, size, address->text);
        if (has_letter(name))
            read_name(name, NULL, &sender, NULL);
    }
    return sender;
}

static struct address address_of_digits(const char *digits)
{
    bool is_international = digits[0] == '+';
    struct address address = { .type = is_international ? ADDRESS_INTERNATIONAL : ADDRESS_UNKNOWN };
    TEXT_COPY(address.text, digits + is_international);
    return address;
}

enum smc_err dialplan_as_typed(const char *typed, const char *field, struct address *out,
                               struct fault *fault)
{
    char digits[NUMBER_SIZE];
    enum smc_err err = dialplan_tidy(typed, field, digits, fault);
    if (!err)
        *out = address_of_digits(digits);
    return err;
}

struct address dialplan_to_address(const struct config_dialplan *plan, const char *number, int box)
{
    char digits[NUMBER_SIZE];
    if (dialplan_kind(plan, number) != NUMBER_NAME)
        return address_of_digits(dialplan_format(plan, number, box, digits));
    struct address name = { .type = ADDRESS_ALPHANUMERIC };
    TEXT_COPY(name.text, number);
    return name;
}
