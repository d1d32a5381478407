#include "gateway/model/permission.h"

#include <ctype.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/model/contact.h"
#include "gateway/sms/dialplan_address.h"

/* The only destination that is not a number is a mail address. */
static const char *const kinds[] = {
    [NUMBER_FIXED] = "fixed",           [NUMBER_MOBILE] = "mobile", [NUMBER_PREMIUM] = "premium",
    [NUMBER_FOREIGN] = "international", [NUMBER_SHORT] = "short",   [NUMBER_NAME] = "mail",
};

static bool any_entry(const json_t *list, bool (*fits)(const char *entry, const char *text),
                      const char *text)
{
    for (size_t i = 0; i < json_array_size(list); i++)
        if (fits(json_string_value(json_array_get(list, i)), text))
            return true;
    return false;
}

enum smc_err permission_check_default_sender(const struct directory *directory,
                                             const struct tenant *tenant, const char *field,
                                             struct fault *fault)
{
    const char *sender = tenant->default_sender;
    bool is_number = *sender && !sender[strspn(sender, "+0123456789")];
    const struct route *route = is_number ? directory_route(directory, sender) : NULL;
    if (!route || route->kind != ROUTE_INBOX || route->tenant_id == tenant->id ||
        any_entry(tenant->senders, text_equal, sender))
        return SMC_OK;
    return fault_set(fault, SMC_ERR_FORBIDDEN, field,
                     "the default_sender %s is another tenant's number", sender);
}

enum smc_err permission_check_sender(const struct config *config, const struct directory *directory,
                                     const struct tenant *tenant, const char *sender,
                                     struct fault *fault)
{
    if (!*sender || any_entry(tenant->senders, text_equal, sender))
        return SMC_OK;
    if (text_equal(sender, tenant->default_sender))
        return permission_check_default_sender(directory, tenant, "from", fault);
    bool is_name = dialplan_kind(&config->dialplan, sender) == NUMBER_NAME;
    const struct route *route = is_name ? NULL : directory_route(directory, sender);
    bool allowed = route && route->kind == ROUTE_INBOX
                       ? route->tenant_id == tenant->id
                       : any_entry(tenant->senders, pattern_matches, sender) ||
                             (is_name && json_array_size(tenant->senders) == 0);
    if (allowed)
        return SMC_OK;
    return fault_set(fault, SMC_ERR_FORBIDDEN, "from",
                     "%s is not among this tenant's numbers or allowed senders", sender);
}

enum smc_err permission_check_destination(const struct config *config, const struct tenant *tenant,
                                          const char *recipient, struct fault *fault)
{
    enum number_kind kind =
        strchr(recipient, '@') ? NUMBER_NAME : dialplan_kind(&config->dialplan, recipient);
    if (any_entry(tenant->destinations, text_equal, kinds[kind]) ||
        any_entry(tenant->destinations, kind == NUMBER_NAME ? text_equal : pattern_matches,
                  kind == NUMBER_NAME ? "*" : recipient))
        return SMC_OK;
    return fault_set(fault, SMC_ERR_FORBIDDEN, "to",
                     "this %s destination is closed to the tenant; the operator can open it",
                     kinds[kind]);
}

enum smc_err permission_parse_sender(const struct config *config, const char *typed,
                                     char out[PATTERN_SIZE], struct fault *fault)
{
    if (pattern_is_range(typed))
        return pattern_parse(&config->dialplan, typed, "senders", out, fault);
    struct number sender;
    enum smc_err err = dialplan_parse_sender(&config->dialplan, typed, "senders", &sender, fault);
    if (!err)
        text_copy(out, PATTERN_SIZE, sender.text);
    return err;
}

enum smc_err permission_parse_destination(const struct config *config, const char *typed,
                                          char out[PATTERN_SIZE], struct fault *fault)
{
    if (!isalpha((unsigned char)*typed))
        return pattern_parse(&config->dialplan, typed, "destinations", out, fault);
    if (text_index(kinds, COUNT_OF(kinds), typed) < 0)
        return fault_set(fault, SMC_ERR_INVALID, "destinations",
                         "\"%.40s\" is none of fixed, mobile, short, mail, premium, "
                         "international, a number, or a range such as +4930*",
                         typed);
    text_copy(out, PATTERN_SIZE, typed);
    return SMC_OK;
}

enum smc_err permission_check_message(const struct config *config,
                                      const struct directory *directory,
                                      const struct message *message, bool names_its_sender,
                                      struct fault *fault)
{
    const struct tenant *tenant = directory_tenant(directory, message->tenant_id);
    if (!tenant)
        return fault_set(fault, SMC_ERR_FORBIDDEN, NULL, "only a tenant can send messages");
    if (tenant->suspended)
        return fault_set(fault, SMC_ERR_FORBIDDEN, NULL, "the tenant is suspended");
    enum smc_err err = names_its_sender ? permission_check_sender(config, directory, tenant,
                                                                  message->sender, fault)
                                        : SMC_OK;
    if (err || contact_is_command(config, message))
        return err;
    return permission_check_destination(config, tenant, message->recipient, fault);
}
