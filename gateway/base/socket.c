#include "gateway/base/socket.h"

#include <errno.h>
#include <event2/util.h>
#include <netdb.h>
#include <string.h>
#include <unistd.h>

#include "gateway/base/text.h"

enum smc_err socket_listen(const struct config_address *address, int *out, struct fault *fault)
{
    char port[8];
    TEXT_FORMAT(port, "%u", address->port);
    struct addrinfo hints = { .ai_socktype = SOCK_STREAM, .ai_flags = AI_PASSIVE }, *found;
    int failure = getaddrinfo(address->host, port, &hints, &found);
    if (failure)
        return fault_set(fault, SMC_ERR_INVALID, "listen", "cannot listen on %s:%s: %s",
                         address->host, port, gai_strerror(failure));

    int fd = socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    enum smc_err err = SMC_OK;
    if (fd < 0 || evutil_make_listen_socket_reuseable(fd) != 0 ||
        bind(fd, found->ai_addr, found->ai_addrlen) != 0 || listen(fd, SOMAXCONN) != 0) {
        err = fault_set(fault, SMC_ERR_SYSTEM, "listen", "cannot listen on %s:%s: %s",
                        address->host, port, strerror(errno));
        if (fd >= 0)
            close(fd);
    }
    freeaddrinfo(found);
    *out = fd;
    return err;
}
