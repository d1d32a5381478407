#include "channels/drivers/sip/registrar/sockets.h"

#include <ifaddrs.h>
#include <net/if.h>
#include <stdlib.h>

#include "gateway/base/memory.h"

struct sip_socket {
    struct sip_member member;
    struct le le;
    struct sip_sockets *sockets;
    enum sip_transp transport;
    struct sa local;
    bool wanted;
};

static struct sip_socket *find(const struct sip_sockets *sockets, enum sip_transp transport,
                               const struct sa *local)
{
    for (struct le *le = sockets->all.head; le; le = le->next) {
        struct sip_socket *socket = le->data;
        if (socket->transport == transport && sa_cmp(&socket->local, local, SA_ALL))
            return socket;
    }
    return NULL;
}

static void close_socket(struct sip_socket *socket)
{
    sip_listener_leave(&socket->member);
    list_unlink(&socket->le);
    free(socket);
}

/* The first fault is kept. */
static void want(struct sip_sockets *sockets, enum sip_transp transport, const struct sa *local,
                 struct fault *first)
{
    const struct sip_tls_files files = { sockets->profile->settings->tls_certificate, "" };
    struct sip_socket *socket = find(sockets, transport, local);
    struct fault fault;

    if (!socket) {
        socket = MEMORY_NEW(struct sip_socket);
        *socket = (struct sip_socket){
            .member = sockets->model, .sockets = sockets, .transport = transport, .local = *local
        };
        if (sip_listener_join(&socket->member, transport, local, &files, &fault)) {
            *first = first->code ? *first : fault;
            free(socket);
            return;
        }
        list_append(&sockets->all, &socket->le, socket);
    }
    socket->wanted = true;
}

/* A link-local address means nothing without its interface, which SIP has no way to name. */
static bool is_covered(const struct ifaddrs *interface, const struct sa *wildcard, struct sa *local)
{
    if (!interface->ifa_addr || !(interface->ifa_flags & IFF_UP) ||
        sa_set_sa(local, interface->ifa_addr))
        return false;
    sa_set_port(local, sa_port(wildcard));
    return sa_af(local) == AF_INET || (sa_af(wildcard) == AF_INET6 && !sa_is_linklocal(local));
}

static void want_all(struct sip_sockets *sockets, enum sip_transp transport,
                     const struct sa *listen, const struct ifaddrs *interfaces, struct fault *first)
{
    struct sa local;

    if (sa_isset(listen, SA_ADDR))
        want(sockets, transport, listen, first);
    else if (sa_af(listen) != AF_UNSPEC)
        for (const struct ifaddrs *interface = interfaces; interface;
             interface = interface->ifa_next)
            if (is_covered(interface, listen, &local))
                want(sockets, transport, &local, first);
}

enum smc_err sip_sockets_scan(struct sip_sockets *sockets, bool may_close, struct fault *fault)
{
    struct ifaddrs *interfaces = NULL;

    fault->code = SMC_OK;
    if (getifaddrs(&interfaces))
        may_close = false;
    for (struct le *le = sockets->all.head; le; le = le->next)
        ((struct sip_socket *)le->data)->wanted = !may_close;
    want_all(sockets, SIP_TRANSP_UDP, &sockets->profile->plain, interfaces, fault);
    want_all(sockets, SIP_TRANSP_TCP, &sockets->profile->plain, interfaces, fault);
    want_all(sockets, SIP_TRANSP_TLS, &sockets->profile->secure, interfaces, fault);
    freeifaddrs(interfaces);

    for (struct le *le = sockets->all.head, *next; le; le = next) {
        next = le->next;
        if (!((struct sip_socket *)le->data)->wanted)
            close_socket(le->data);
    }
    if (!fault->code && list_isempty(&sockets->all))
        return fault_set(fault, SMC_ERR_UNAVAILABLE, "listen", "this machine has no address");
    return fault->code;
}

void sip_sockets_close(struct sip_sockets *sockets)
{
    for (struct le *le = sockets->all.head, *next; le; le = next) {
        next = le->next;
        close_socket(le->data);
    }
}

bool sip_sockets_any(const struct sip_sockets *sockets)
{
    return !list_isempty(&sockets->all);
}

bool sip_sockets_busy(const struct sip_sockets *sockets)
{
    for (struct le *le = sockets->all.head; le; le = le->next)
        if (sip_listener_busy(((struct sip_socket *)le->data)->member.listener))
            return true;
    return false;
}

struct sip_sockets *sip_sockets_of(struct sip_member *member)
{
    return CONTAINER_OF(member, struct sip_socket, member)->sockets;
}

struct sip_way sip_sockets_member_way(struct sip_member *member)
{
    const struct sa *advertise = &sip_sockets_of(member)->profile->advertise;
    struct sip_way way = sip_listener_way(member->listener, advertise, "smcgw");

    way.symmetric = true;
    return way;
}

bool sip_sockets_way(const struct sip_sockets *sockets, enum sip_transp transport,
                     const struct sa *local, struct sip_way *way)
{
    struct sip_socket *socket = find(sockets, transport, local);

    if (socket)
        *way = sip_sockets_member_way(&socket->member);
    return socket != NULL;
}
