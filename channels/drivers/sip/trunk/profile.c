#include "channels/drivers/sip/trunk/profile.h"

#include <string.h>

#include "channels/drivers/sip/identity.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/numbering/dial_rule.h"

enum { USER_MAX = 128 };

static enum smc_err refuse(const char *key, const char *problem, struct fault *fault)
{
    return fault_set(fault, SMC_ERR_INVALID, key, "%s %s", key, problem);
}

static enum sip_transp read_transport(const struct config_trunk *settings)
{
    return sip_transport_of(settings->transport);
}

static enum smc_err read_addresses(struct sip_profile *profile, struct fault *fault)
{
    const struct config_trunk *settings = profile->settings;
    char host[SIP_HOST_SIZE];
    uint16_t port;

    if (!sip_host_split(settings->server, profile->host, &profile->port))
        return refuse("server", "must be a host or host:port", fault);
    if (!sip_host_split(profile->domain, host, &port))
        return refuse("domain", "must be a host or host:port", fault);
    if (!sip_address_read(settings->listen, &profile->listen))
        return refuse("listen", "must be an IP address or address:port", fault);
    if (!sip_address_read(settings->advertise, &profile->advertise))
        return refuse("advertise", "must be an IP address or address:port", fault);
    for (size_t i = 0; i < settings->allow.count; i++)
        if (!sip_network_read(settings->allow.items[i], &profile->allowed[i]))
            return refuse("allow", "must list IP addresses or address/bits", fault);
    return SMC_OK;
}

static bool share_a_tcp_port(const struct config_trunk *a, const struct config_trunk *b)
{
    enum sip_transp a_transport = read_transport(a), b_transport = read_transport(b);
    struct sa at_a, at_b;

    if (!sip_address_read(a->listen, &at_a) || !sip_address_read(b->listen, &at_b))
        return false;
    return a_transport != SIP_TRANSP_UDP && b_transport != SIP_TRANSP_UDP &&
           sip_transp_port(a_transport, sa_port(&at_a)) ==
               sip_transp_port(b_transport, sa_port(&at_b)) &&
           (!sa_isset(&at_a, SA_ADDR) || !sa_isset(&at_b, SA_ADDR) ||
            sa_cmp(&at_a, &at_b, SA_ADDR));
}

/* The setting in which two trunks on one TCP port differ although they cannot, or NULL. */
static const char *find_conflict(const struct config_trunk *a, const struct config_trunk *b)
{
    if (!text_equal(a->transport, b->transport))
        return "transport";
    if (read_transport(a) != SIP_TRANSP_TLS)
        return NULL;
    if (!text_equal(a->tls_ca, b->tls_ca))
        return "tls_ca";
    if (!text_equal(a->tls_certificate, b->tls_certificate))
        return "tls_certificate";
    /* They would share a connection too, which is verified only once. */
    return text_equal(a->server, b->server) && !text_equal(a->tls_name, b->tls_name) ? "tls_name"
                                                                                     : NULL;
}

static enum smc_err check_sharing(const struct config *config, const struct config_trunk *settings,
                                  struct fault *fault)
{
    for (const struct config_trunk *other = config->trunk.items; other < settings; other++) {
        const char *key = share_a_tcp_port(settings, other) ? find_conflict(settings, other) : NULL;
        if (key)
            return fault_set(fault, SMC_ERR_INVALID, "listen",
                             "listen needs another port than that of [trunk %s], whose %s differs",
                             other->name, key);
    }
    return SMC_OK;
}

static enum smc_err check_identities(const struct sip_profile *profile, struct fault *fault)
{
    const struct config_trunk *settings = profile->settings;
    const char *const users[][2] = { { "user", settings->user },
                                     { "auth_user", settings->auth_user },
                                     { "from_user", settings->from_user } };

    if (profile->registers && !*settings->user)
        return refuse("user", "is needed to register; a static peer has mode = static", fault);
    for (size_t i = 0; i < COUNT_OF(users); i++)
        if (strlen(users[i][1]) > USER_MAX || strpbrk(users[i][1], "\"\\\r\n"))
            return refuse(users[i][0], "must be at most 128 bytes, without quotes or backslashes",
                          fault);
    for (size_t i = 0; i < settings->dial_rules.count; i++)
        if (!dial_rule_is_valid(settings->dial_rules.items[i]))
            return refuse("dial_rules", "must list rules such as 0>+33", fault);
    if (!sip_phone_context_is_valid(settings->phone_context))
        return refuse("phone_context", "must be a domain, or a prefix such as +33", fault);
    return SMC_OK;
}

/* The listener reads the files again, but could only keep the trunk down. */
static enum smc_err check_tls(const struct sip_profile *profile, struct fault *fault)
{
    return profile->transport == SIP_TRANSP_TLS ? sip_secure_try(&profile->tls, fault) : SMC_OK;
}

enum smc_err sip_profile_read(const struct config *config, const struct config_trunk *settings,
                              struct sip_profile *profile, struct fault *fault)
{
    struct fault cause;

    *profile = (struct sip_profile){
        .settings = settings,
        .transport = read_transport(settings),
        .registers = text_equal(settings->mode, "register"),
        .domain = *settings->domain ? settings->domain : settings->server,
        .contact_user = *settings->user ? settings->user : "smcgw",
        .tls = { settings->tls_certificate, settings->tls_ca },
    };
    profile->calls = (struct sip_call_settings){
#define CALL_SETTING(key, ...) .key = settings->key,
#include "gateway/config/settings/sip_calls.inc"
    };
    if (read_addresses(profile, &cause) || check_sharing(config, settings, &cause) ||
        check_identities(profile, &cause) || sip_call_settings_check(&profile->calls, &cause) ||
        check_tls(profile, &cause))
        return fault_set(fault, cause.code, cause.field, "[trunk %s] %s", settings->name,
                         cause.detail);
    return SMC_OK;
}

bool sip_profile_same_account(const struct sip_profile *one, const struct sip_profile *other)
{
    const struct config_trunk *a = one->settings, *b = other->settings;

#define SAME(key) text_equal(a->key, b->key)
    return SAME(server) && SAME(transport) && SAME(mode) && SAME(domain) && SAME(user) &&
           SAME(auth_user) && SAME(password) && SAME(listen) && SAME(advertise) && SAME(tls_ca) &&
           SAME(tls_name) && SAME(tls_certificate) && a->expiry.ms == b->expiry.ms &&
           a->probe_interval.ms == b->probe_interval.ms;
#undef SAME
}

bool sip_profile_allows(const struct sip_profile *profile, const struct sa *host)
{
    for (size_t i = 0; i < profile->settings->allow.count; i++)
        if (sip_network_covers(&profile->allowed[i], host))
            return true;
    return false;
}
