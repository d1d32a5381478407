#include "gateway/process/socket.h"

#include <errno.h>
#include <event2/dns.h>
#include <event2/util.h>
#include <netdb.h>
#include <string.h>
#include <unistd.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

char *socket_format_address(const struct config_address *address, char out[SOCKET_ADDRESS_SIZE])
{
    text_format(out, SOCKET_ADDRESS_SIZE, strchr(address->host, ':') ? "[%s]:%u" : "%s:%u",
                address->host, address->port);
    return out;
}

static enum smc_err refuse(const struct config_address *address, enum smc_err code,
                           const char *cause, struct fault *fault)
{
    char shown[SOCKET_ADDRESS_SIZE];
    return fault_set(fault, code, "listen", "cannot listen on %s: %s",
                     socket_format_address(address, shown), cause);
}

enum smc_err socket_listen(const struct config_address *address, int *out, struct fault *fault)
{
    char port[8];
    TEXT_FORMAT(port, "%u", address->port);
    struct addrinfo hints = { .ai_socktype = SOCK_STREAM, .ai_flags = AI_PASSIVE }, *found;
    int failure = getaddrinfo(address->host, port, &hints, &found);
    if (failure)
        return refuse(address, SMC_ERR_INVALID, gai_strerror(failure), fault);

    int fd = socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    enum smc_err err = SMC_OK;
    if (fd < 0 || evutil_make_listen_socket_reuseable(fd) != 0 ||
        bind(fd, found->ai_addr, found->ai_addrlen) != 0 || listen(fd, SOMAXCONN) != 0) {
        err = refuse(address, errno == EADDRINUSE ? SMC_ERR_CONFLICT : SMC_ERR_SYSTEM,
                     strerror(errno), fault);
        if (fd >= 0)
            close(fd);
    } else {
        *out = fd;
    }
    freeaddrinfo(found);
    return err;
}

/* In two steps, since the one would fail where resolv.conf names no server. */
struct evdns_base *socket_resolver_new(struct event_base *base)
{
    struct evdns_base *dns = memory_checked(evdns_base_new(base, EVDNS_BASE_DISABLE_WHEN_INACTIVE));
    evdns_base_resolv_conf_parse(dns, DNS_OPTIONS_ALL, "/etc/resolv.conf");
    return dns;
}
