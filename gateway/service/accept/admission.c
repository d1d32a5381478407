#include "gateway/service/accept/admission.h"

#include "gateway/model/contact.h"
#include "gateway/model/permission.h"
#include "gateway/service/accept/reassembly.h"

static enum smc_err check_permissions(const struct service *service, const struct tenant *tenant,
                                      const struct message *message, bool names_its_sender,
                                      struct fault *fault)
{
    const struct config *config = service->config;
    if (tenant->suspended)
        return fault_set(fault, SMC_ERR_FORBIDDEN, NULL, "the tenant is suspended");
    enum smc_err err = names_its_sender ? permission_check_sender(config, &service->directory,
                                                                  tenant, message->sender, fault)
                                        : SMC_OK;
    if (err || contact_is_command(config, message))
        return err;
    return permission_check_destination(config, tenant, message->recipient, fault);
}

enum smc_err admission_check(struct service *service, const struct submission *submission,
                             const struct tenant **charged, struct fault *fault)
{
    const struct message *message = &submission->message;
    bool names_its_sender = message->origin != ORIGIN_LINE && !submission->relayed;
    *charged = NULL;
    const struct tenant *tenant = directory_tenant(&service->directory, message->tenant_id);
    if (!tenant)
        return fault_set(fault, SMC_ERR_FORBIDDEN, NULL, "only a tenant can send messages");
    enum smc_err err = check_permissions(service, tenant, message, names_its_sender, fault);
    /* A long message pays as its first part comes, so that no limit can cut it in two. */
    if (err || !tally_meters(tenant) || reassembly_continues(service, message))
        return err;
    *charged = tenant;
    err = tally_check_room(service, tenant, fault);
    return err ? err : tally_check_rate(service, tenant, fault);
}

enum cause admission_of_derived(struct service *service, const struct message *message)
{
    struct fault fault;
    const struct tenant *tenant = directory_tenant(&service->directory, message->tenant_id);
    if (!tenant || !tally_counts(message))
        return CAUSE_NONE;
    if (message->kind == KIND_TEXT && check_permissions(service, tenant, message, false, &fault))
        return CAUSE_BARRED;
    if (message->kind == KIND_TEXT && tally_check_room(service, tenant, &fault))
        return CAUSE_OVER_LIMIT;
    tally_charge(service, tenant, false);
    return CAUSE_NONE;
}
