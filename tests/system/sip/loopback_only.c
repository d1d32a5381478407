/* Preloaded into baresip, which binds its RTP and DNS sockets to every interface whatever its
 * settings say. This moves them to loopback: for IPv4, to the address in BIND_TO. */
#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

int bind(int fd, __CONST_SOCKADDR_ARG address, socklen_t len)
{
    union {
        struct sockaddr_storage any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    } moved;
    const char *host = getenv("BIND_TO");

    if (!host || len > sizeof moved)
        abort();
    memcpy(&moved, address.__sockaddr__, len);
    if (moved.any.ss_family == AF_INET6)
        moved.v6.sin6_addr = in6addr_loopback;
    else if (moved.any.ss_family == AF_INET && moved.v4.sin_addr.s_addr == htonl(INADDR_ANY))
        inet_pton(AF_INET, host, &moved.v4.sin_addr);
    /* Nothing uses the IPv6 socket, and a container may have no ::1. */
    long result = syscall(SYS_bind, fd, &moved, len);
    return moved.any.ss_family == AF_INET6 ? 0 : (int)result;
}
