#include "channels/drivers/sip/registrar/profile.h"

#include <string.h>

#include "channels/drivers/sip/secure.h"
#include "gateway/model/registration.h"

static enum smc_err refuse(const char *key, const char *problem, struct fault *fault)
{
    return fault_set(fault, SMC_ERR_INVALID, key, "[registrar] %s %s", key, problem);
}

static bool read_listen(const struct config_address *setting, struct sa *address)
{
    sa_init(address, AF_UNSPEC);
    return !*setting->host ||
           (setting->port && sa_set_str(address, setting->host, setting->port) == 0);
}

enum smc_err registrar_profile_read(const struct config_registrar *settings,
                                    struct registrar_profile *profile, struct fault *fault)
{
    struct fault cause;

    profile->settings = settings;
    profile->calls = (struct sip_call_settings){
#define CALL_SETTING(key, ...) .key = settings->key,
#include "gateway/config/settings/sip_calls.inc"
    };
    if (!read_listen(&settings->listen, &profile->plain))
        return refuse("listen", "must be an IP address and a port", fault);
    if (!read_listen(&settings->tls_listen, &profile->secure))
        return refuse("tls_listen", "must be an IP address and a port", fault);
    if (sa_port(&profile->plain) == sa_port(&profile->secure))
        return refuse("tls_listen", "needs another port than listen", fault);
    if (sa_port(&profile->secure) && !*settings->tls_certificate)
        return refuse("tls_certificate", "is needed for tls_listen", fault);
    if (!sip_address_read(settings->advertise, &profile->advertise) || sa_port(&profile->advertise))
        return refuse("advertise", "must be an IP address, with no port", fault);
    if (strlen(settings->node) >= SIP_NODE_SIZE)
        return refuse("node", "must be at most 95 bytes", fault);
    if (sip_call_settings_check(&profile->calls, &cause) ||
        (sa_port(&profile->secure) &&
         sip_secure_try(&(struct sip_tls_files){ settings->tls_certificate, "" }, &cause)))
        return fault_set(fault, cause.code, cause.field, "[registrar] %s", cause.detail);
    return SMC_OK;
}
