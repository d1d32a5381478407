#include "gateway/cli/listener.h"

#include <errno.h>
#include <netdb.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "gateway/base/text.h"

/* The children of a supervisor that was killed a moment ago may still hold their ports. */
enum { TRIES = 50, RETRY_US = 20000 };

char *listener_format(const struct config_address *address, char out[LISTENER_TEXT_SIZE])
{
    text_format(out, LISTENER_TEXT_SIZE, strchr(address->host, ':') ? "[%s]:%u" : "%s:%u",
                address->host, address->port);
    return out;
}

/* Returns 0 or an errno. */
static int try_listening(const struct addrinfo *address, int *fd)
{
    *fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (*fd < 0)
        return errno;
    if (setsockopt(*fd, SOL_SOCKET, SO_REUSEADDR, &(int){ 1 }, sizeof(int)) == 0 &&
        bind(*fd, address->ai_addr, address->ai_addrlen) == 0 && listen(*fd, 0) == 0)
        return 0;
    int cause = errno;
    close(*fd);
    return cause;
}

enum smc_err listener_reserve(const char *name, const struct config_address *address, int *fd,
                              struct fault *fault)
{
    char port[8], shown[LISTENER_TEXT_SIZE];
    struct addrinfo *found, hints = { .ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV };
    TEXT_FORMAT(port, "%u", address->port);
    int unresolved = getaddrinfo(address->host, port, &hints, &found);
    int cause = 0;
    if (!unresolved) {
        for (int i = 0; (cause = try_listening(found, fd)) == EADDRINUSE && i < TRIES; i++)
            usleep(RETRY_US);
        freeaddrinfo(found);
    }
    if (!unresolved && !cause)
        return SMC_OK;
    return fault_set(fault, SMC_ERR_CONFLICT, name,
                     "cannot listen on %s: %s; choose another address with --%s or %s.listen",
                     listener_format(address, shown),
                     unresolved ? gai_strerror(unresolved) : strerror(cause), name, name);
}
