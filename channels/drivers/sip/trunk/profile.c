#include "channels/drivers/sip/trunk/profile.h"

#include <string.h>

#include "channels/drivers/sip/identity.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { USER_MAX = 128 };

#define HOST_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_:"

static enum smc_err refuse(const struct config_trunk *settings, const char *key,
                           const char *problem, struct fault *fault)
{
    return fault_set(fault, SMC_ERR_INVALID, key, "[trunk %s] %s %s", settings->name, key, problem);
}

/* host, host:port, [v6] or [v6]:port. */
static bool split_host(const char *text, char host[SIP_HOST_SIZE], uint16_t *port)
{
    bool bracketed = *text == '[';
    const char *start = text + bracketed;
    size_t len = strcspn(start, bracketed ? "]" : ":");
    int64_t number = 0;

    if (len == 0 || len >= SIP_HOST_SIZE || strspn(start, HOST_CHARACTERS) < len ||
        (bracketed && start[len] != ']'))
        return false;
    const char *rest = start + len + bracketed;
    if (*rest && (*rest != ':' || !text_to_int(rest + 1, 1, UINT16_MAX, &number)))
        return false;
    text_copy(host, len + 1, start);
    *port = (uint16_t)number;
    return true;
}

/* "" leaves the address unset, with no family. */
static bool read_address(const char *text, struct sa *address)
{
    char host[SIP_HOST_SIZE];
    uint16_t port;

    sa_init(address, AF_UNSPEC);
    return !*text || (split_host(text, host, &port) && sa_set_str(address, host, port) == 0);
}

static bool read_network(const char *text, struct sip_network *network)
{
    struct pl host = { text, strcspn(text, "/") };

    if (sa_set(&network->address, &host, 0))
        return false;
    int64_t bits = sa_af(&network->address) == AF_INET ? 32 : 128;
    if (text[host.l] && !text_to_int(text + host.l + 1, 0, bits, &bits))
        return false;
    network->prefix_bits = (unsigned)bits;
    return true;
}

static enum sip_transp read_transport(const struct config_trunk *settings)
{
    if (text_equal(settings->transport, "tls"))
        return SIP_TRANSP_TLS;
    return text_equal(settings->transport, "tcp") ? SIP_TRANSP_TCP : SIP_TRANSP_UDP;
}

static bool share_a_socket(const struct config_trunk *a, const struct config_trunk *b)
{
    enum sip_transp a_transport = read_transport(a), b_transport = read_transport(b);
    struct sa at_a, at_b;

    if (!read_address(a->listen, &at_a) || !read_address(b->listen, &at_b))
        return false;
    return (a_transport == SIP_TRANSP_UDP) == (b_transport == SIP_TRANSP_UDP) &&
           sip_transp_port(a_transport, sa_port(&at_a)) ==
               sip_transp_port(b_transport, sa_port(&at_b)) &&
           (!sa_isset(&at_a, SA_ADDR) || !sa_isset(&at_b, SA_ADDR) ||
            sa_cmp(&at_a, &at_b, SA_ADDR));
}

static enum smc_err read_addresses(const struct config *config, struct sip_profile *profile,
                                   struct fault *fault)
{
    const struct config_trunk *settings = profile->settings;
    char host[SIP_HOST_SIZE];
    uint16_t port;

    if (!split_host(settings->server, profile->host, &profile->port))
        return refuse(settings, "server", "must be a host or host:port", fault);
    if (!split_host(profile->domain, host, &port))
        return refuse(settings, "domain", "must be a host or host:port", fault);
    if (!read_address(settings->listen, &profile->listen))
        return refuse(settings, "listen", "must be an IP address or address:port", fault);
    if (!read_address(settings->advertise, &profile->advertise))
        return refuse(settings, "advertise", "must be an IP address or address:port", fault);
    for (size_t i = 0; i < settings->allow.count; i++)
        if (!read_network(settings->allow.items[i], &profile->allowed[i]))
            return refuse(settings, "allow", "must list IP addresses or address/bits", fault);
    for (const struct config_trunk *other = config->trunk.items; other < settings; other++)
        if (share_a_socket(settings, other))
            return fault_set(fault, SMC_ERR_INVALID, "listen",
                             "[trunk %s] listen needs another port than that of [trunk %s]",
                             settings->name, other->name);
    return SMC_OK;
}

static enum smc_err check_identities(const struct sip_profile *profile, struct fault *fault)
{
    const struct config_trunk *settings = profile->settings;
    const char *const users[][2] = { { "user", settings->user },
                                     { "auth_user", settings->auth_user },
                                     { "from_user", settings->from_user } };

    if (profile->registers && !*settings->user)
        return refuse(settings, "user", "is needed to register; a static peer has mode = static",
                      fault);
    for (size_t i = 0; i < COUNT_OF(users); i++)
        if (strlen(users[i][1]) > USER_MAX || strpbrk(users[i][1], "\"\\\r\n"))
            return refuse(settings, users[i][0],
                          "must be at most 128 bytes, without quotes or backslashes", fault);
    for (size_t i = 0; i < settings->dial_rules.count; i++)
        if (!sip_dial_rule_is_valid(settings->dial_rules.items[i]))
            return refuse(settings, "dial_rules", "must list rules such as 0>+33", fault);
    return SMC_OK;
}

static enum smc_err check_media(const struct config_trunk *settings, struct fault *fault)
{
    static const char *const codecs[] = { "alaw", "ulaw" };
    bool known = settings->codecs.count > 0;

    for (size_t i = 0; i < settings->codecs.count; i++)
        known = known && text_index(codecs, COUNT_OF(codecs), settings->codecs.items[i]) >= 0;
    if (!known)
        return refuse(settings, "codecs", "must list alaw, ulaw or both", fault);
    if (settings->held_back > settings->channels)
        return refuse(settings, "held_back", "is more than channels", fault);
    if (settings->rtp_port_max / 2 + 1 - (settings->rtp_port_min + 1) / 2 < settings->channels)
        return refuse(settings, "rtp_port_max", "must leave an even port for each channel", fault);
    return SMC_OK;
}

enum smc_err sip_profile_read(const struct config *config, const struct config_trunk *settings,
                              struct sip_profile *profile, struct fault *fault)
{
    *profile = (struct sip_profile){
        .settings = settings,
        .transport = read_transport(settings),
        .registers = text_equal(settings->mode, "register"),
        .domain = *settings->domain ? settings->domain : settings->server,
        .contact_user = *settings->user ? settings->user : "smcgw",
    };
    enum smc_err err = read_addresses(config, profile, fault);
    if (!err)
        err = check_identities(profile, fault);
    return err ? err : check_media(settings, fault);
}

static bool network_covers(const struct sip_network *network, const struct sa *host)
{
    if (sa_af(host) != sa_af(&network->address))
        return false;

    bool v4 = sa_af(host) == AF_INET;
    const uint8_t *a = v4 ? (const uint8_t *)&host->u.in.sin_addr : host->u.in6.sin6_addr.s6_addr;
    const uint8_t *b = v4 ? (const uint8_t *)&network->address.u.in.sin_addr
                          : network->address.u.in6.sin6_addr.s6_addr;
    for (unsigned bit = 0; bit < network->prefix_bits; bit++)
        if ((a[bit / 8] ^ b[bit / 8]) & 0x80 >> bit % 8)
            return false;
    return true;
}

bool sip_profile_allows(const struct sip_profile *profile, const struct sa *host)
{
    for (size_t i = 0; i < profile->settings->allow.count; i++)
        if (network_covers(&profile->allowed[i], host))
            return true;
    return false;
}

int sip_profile_credentials(char **user, char **password, const char *realm, void *arg)
{
    const struct config_trunk *settings = ((const struct sip_profile *)arg)->settings;
    (void)realm;

    if (!*settings->password)
        return EAUTH;
    int err = str_dup(user, *settings->auth_user ? settings->auth_user : settings->user);
    return err ? err : str_dup(password, settings->password);
}
