#include "gateway/admin/protection.h"

#include "gateway/numbering/pattern.h"
#include "gateway/service/deliver/subscriber.h"

static enum smc_err set_protected(struct service *service, const char *typed, bool wanted,
                                  struct subscriber *line, struct fault *fault)
{
    char number[NUMBER_SIZE];
    enum smc_err err =
        pattern_parse_line(&service->config->dialplan, typed, "number", number, fault);
    if (err)
        return err;
    subscriber_lock(service, number, line);
    if (!wanted && !line->protected)
        return fault_set(fault, SMC_ERR_NOT_FOUND, "number", "this number is not protected");
    line->protected = wanted;
    subscriber_save(service, line);
    return SMC_OK;
}

enum smc_err protection_add(struct service *service, const char *typed, json_t **out,
                            struct fault *fault)
{
    struct subscriber line;
    enum smc_err err = set_protected(service, typed, true, &line, fault);
    if (!err)
        *out = json_pack("{sssb}", "number", line.number, "subscribed", line.subscribed);
    return err;
}

enum smc_err protection_remove(struct service *service, const char *typed, struct fault *fault)
{
    struct subscriber line;
    return set_protected(service, typed, false, &line, fault);
}
