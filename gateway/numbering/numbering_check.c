#include "gateway/numbering/numbering_check.h"

#include "gateway/base/memory.h"
#include "gateway/numbering/centre_number.h"
#include "gateway/numbering/dial_rule.h"
#include "gateway/numbering/dialplan.h"

static enum smc_err check_dialled(const char *key, const char *numbers, struct fault *fault)
{
    if (centre_numbers_are_valid(numbers))
        return SMC_OK;
    return fault_set(fault, SMC_ERR_INVALID, key,
                     "%s must list numbers with commas between them, such as 0193010, "
                     "1470P1709400; not \"%.60s\"",
                     key, numbers);
}

static enum smc_err check_presented(const struct config *config, struct fault *fault)
{
    const char *const templates[][2] = {
        { "centre.calling_number", config->centre.calling_number },
        { "speech.calling_number", config->speech.calling_number },
        { "fax.calling_number", config->fax.calling_number },
    };
    for (size_t i = 0; i < COUNT_OF(templates); i++)
        if (!centre_template_is_valid(templates[i][1]))
            return fault_set(fault, SMC_ERR_INVALID, templates[i][0],
                             "%s must be one number without spaces, which may hold {box}; not "
                             "\"%.60s\"",
                             templates[i][0], templates[i][1]);
    return SMC_OK;
}

static enum smc_err check_rules(const char *section, const char *name,
                                const struct config_list lists[2], struct fault *fault)
{
    static const char *const keys[] = { "caller_rules", "called_rules" };
    for (size_t k = 0; k < COUNT_OF(keys); k++)
        for (size_t i = 0; i < lists[k].count; i++)
            if (!dial_rule_is_valid(lists[k].items[i]))
                return fault_set(fault, SMC_ERR_INVALID, keys[k],
                                 "[%s %s] %s must list rules such as 9> or 49>+49, not \"%.60s\"",
                                 section, name, keys[k], lists[k].items[i]);
    return SMC_OK;
}

static enum smc_err check_inbound_to(const struct config *config, struct fault *fault)
{
    struct number number;
    const char *typed = config->centre.inbound_to;
    if (!*typed || dialplan_parse(&config->dialplan, typed, NULL, &number, NULL) == SMC_OK)
        return SMC_OK;
    return fault_set(fault, SMC_ERR_INVALID, "centre.inbound_to",
                     "centre.inbound_to must be a possible number, not \"%.60s\"", typed);
}

enum smc_err numbering_check(const struct config *config, struct fault *fault)
{
    enum smc_err err = dialplan_check(&config->dialplan, fault);
    if (!err)
        err = check_dialled("centre.number", config->centre.number, fault);
    if (!err)
        err = check_inbound_to(config, fault);
    for (size_t i = 0; i < config->access.count && !err; i++)
        err = check_dialled("access.number", config->access.items[i].number, fault);
    for (size_t i = 0; i < config->trunk.count && !err; i++) {
        const struct config_trunk *trunk = &config->trunk.items[i];
        err =
            check_rules("trunk", trunk->name,
                        (struct config_list[]){ trunk->caller_rules, trunk->called_rules }, fault);
    }
    for (size_t i = 0; i < config->span.count && !err; i++) {
        const struct config_span *span = &config->span.items[i];
        err = check_rules("span", span->name,
                          (struct config_list[]){ span->caller_rules, span->called_rules }, fault);
    }
    return err ? err : check_presented(config, fault);
}
