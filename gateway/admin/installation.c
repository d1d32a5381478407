#include "gateway/admin/installation.h"

#include <limits.h>
#include <unistd.h>

#include "gateway/admin/auth.h"
#include "gateway/admin/sealing.h"
#include "gateway/base/text.h"
#include "gateway/model/contact_list.h"
#include "gateway/service/deliver/smpp_peers.h"
#include "gateway/store/demo.h"
#include "gateway/store/subscribers.h"

enum smc_err installation_migrate(const struct config *config, int *applied, struct fault *fault)
{
    struct store *store = store_new();
    enum smc_err err = store_migrate(store, config, applied, fault);
    store_free(store);
    return err;
}

static void register_token(struct service *service, int tenant_id, const char *token)
{
    char host[HOST_NAME_MAX + 1] = "", label[PATH_MAX];
    uint8_t hash[DIGEST_BYTES];
    gethostname(host, sizeof host - 1);
    TEXT_FORMAT(label, "%s:%s/credentials.json", host, service->config->dir);
    text_mend_utf8(label);
    auth_hash(token, hash);
    store_replace_api_key(service->store, tenant_id, label, hash);
}

static void register_demo(struct service *service, const struct credentials *credentials)
{
    struct smpp_peer account = smpp_peer_new(DEMO_SMPP_ACCOUNT, false);
    account.role = SMPP_CARRIER;
    int tenant_id = account.who.tenant_id = store_seed_demo(service->store);
    register_token(service, tenant_id, credentials->api_key);

    smpp_peer_find(service, DEMO_SMPP_ACCOUNT, &account);
    TEXT_COPY(account.who.system_id, credentials->smpp_system_id);
    smpp_peer_set_password(&account, credentials->smpp_password);
    smpp_peer_save(service, &account);
}

static enum smc_err check_settings(struct service *service, struct fault *fault)
{
    const struct config *config = service->config;
    const char *zone = config->dialplan.timezone;
    if (*zone && !store_knows_zone(service->store, zone))
        return fault_set(fault, SMC_ERR_INVALID, "dialplan.timezone",
                         "dialplan.timezone: \"%s\" is not an IANA zone such as Europe/Paris",
                         zone);
    if (!*contact_centre_number(config).text)
        return fault_set(fault, SMC_ERR_INVALID, "commands.number",
                         "commands.number: \"%s\" is not a number in the dial plan",
                         config->commands.number);
    return SMC_OK;
}

static enum smc_err register_credentials(struct service *service, void *arg, struct fault *fault)
{
    const struct credentials *credentials = arg;
    enum smc_err err = check_settings(service, fault);
    if (err)
        return err;
    store_lock(service->store, "prepare");
    register_token(service, 0, credentials->admin_token);
    if (service->config->demo)
        register_demo(service, credentials);
    return SMC_OK;
}

enum smc_err installation_prepare(const struct config *config,
                                  const struct credentials *credentials, struct fault *fault)
{
    int applied;
    enum smc_err err = installation_migrate(config, &applied, fault);
    if (!err)
        err = sealing_apply(config, true, fault);
    if (err)
        return err;
    struct service *service = service_new();
    err = service_transact(service, config, register_credentials, (void *)credentials, fault);
    service_free(service);
    /* The demo's tenant is made by a script, with a secret that is not sealed. */
    return err || !config->demo ? err : sealing_apply(config, false, fault);
}
