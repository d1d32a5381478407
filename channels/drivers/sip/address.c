#include "channels/drivers/sip/address.h"

#include <string.h>
#include <unistd.h>

#include "gateway/base/text.h"

#define HOST_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_:"

bool sip_host_split(const char *text, char host[SIP_HOST_SIZE], uint16_t *port)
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

bool sip_address_read(const char *text, struct sa *address)
{
    char host[SIP_HOST_SIZE];
    uint16_t port;

    sa_init(address, AF_UNSPEC);
    return !*text || (sip_host_split(text, host, &port) && sa_set_str(address, host, port) == 0);
}

int sip_address_toward(const struct sa *host, struct sa *local)
{
    int fd = socket(sa_af(host), SOCK_DGRAM | SOCK_CLOEXEC, 0);
    int err = 0;

    if (fd < 0)
        return errno;
    sa_init(local, sa_af(host));
    if (connect(fd, &host->u.sa, host->len) || getsockname(fd, &local->u.sa, &local->len))
        err = errno;
    close(fd);
    return err;
}

bool sip_network_read(const char *text, struct sip_network *network)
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

bool sip_network_covers(const struct sip_network *network, const struct sa *host)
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

void sip_uri_format(char out[SIP_URI_SIZE], const char *user, const char *host)
{
    struct pl unescaped;
    pl_set_str(&unescaped, user);
    re_snprintf(out, SIP_URI_SIZE, "sip:%H@%s", uri_user_escape, &unescaped, host);
}

void sip_hop_format(char out[SIP_HOST_SIZE], const struct sa *address, enum sip_transp transport)
{
    re_snprintf(out, SIP_HOST_SIZE, "sip:%J%s", address, sip_transp_param(transport));
}

enum sip_transp sip_transport_of(const char *word)
{
    if (text_equal(word, "tls"))
        return SIP_TRANSP_TLS;
    return text_equal(word, "tcp") ? SIP_TRANSP_TCP : SIP_TRANSP_UDP;
}

const char *sip_transport_word(enum sip_transp transport)
{
    if (transport == SIP_TRANSP_TLS)
        return "tls";
    return transport == SIP_TRANSP_TCP ? "tcp" : "udp";
}
