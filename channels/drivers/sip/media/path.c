#include "channels/drivers/sip/media/path.h"

#include <netinet/ip.h>
#include <string.h>
#include <unistd.h>

enum {
    BATCH = 16,        /* datagrams a turn, which bounds what a flood can cost */
    RELATCH_MS = 1000, /* of nothing from the source in use, before another is believed */
    SLACK = 16,        /* after a datagram: libre's SRTP writes there */
};

static int socket_new(int family)
{
    int fd = socket(family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    int voice = IPTOS_DSCP_EF, yes = 1;

    if (fd < 0)
        return -1;
    if (family == AF_INET)
        setsockopt(fd, IPPROTO_IP, IP_TOS, &voice, sizeof voice);
    else
        setsockopt(fd, IPPROTO_IPV6, IPV6_TCLASS, &voice, sizeof voice);
    setsockopt(fd, SOL_SOCKET, SO_TIMESTAMP, &yes, sizeof yes);
    return fd;
}

int rtp_socket_open(const struct sip_call_settings *settings, struct sa *local, unsigned *cursor)
{
    unsigned first = ((unsigned)settings->rtp_port_min + 1) / 2;
    unsigned count = (unsigned)settings->rtp_port_max / 2 + 1 - first;
    int fd = socket_new(sa_af(local));

    if (fd < 0)
        return -1;
    for (unsigned tried = 0; tried < count; tried++) {
        sa_set_port(local, (uint16_t)(2 * (first + (*cursor)++ % count)));
        if (bind(fd, &local->u.sa, local->len) == 0)
            return fd;
        if (errno != EADDRINUSE)
            break;
    }
    int err = errno;
    close(fd);
    errno = err;
    return -1;
}

int rtcp_socket_open(const struct sip_call_settings *settings, int rtp_socket)
{
    struct sa local = { .len = sizeof local.u };

    if (getsockname(rtp_socket, &local.u.sa, &local.len) != 0 ||
        sa_port(&local) >= settings->rtp_port_max)
        return -1;
    sa_set_port(&local, (uint16_t)(sa_port(&local) + 1));
    int fd = socket_new(sa_af(&local));
    if (fd >= 0 && bind(fd, &local.u.sa, local.len) != 0) {
        close(fd);
        return -1;
    }
    return fd;
}

void media_path_aim(struct media_path *path, const struct sa *remote, const struct sa *signalling)
{
    if (!sa_cmp(remote, &path->remote, SA_ALL))
        sa_init(&path->source, AF_UNSPEC);
    path->remote = *remote;
    path->signalling = *signalling;
}

/* The address in the SDP always wins. */
static bool is_credible(const struct media_path *path, const struct sa *from)
{
    if (sa_cmp(from, &path->source, SA_ALL) || sa_cmp(from, &path->remote, SA_ALL))
        return true;
    if (sa_isset(&path->source, SA_PORT) && path->idle_ms < RELATCH_MS)
        return false;
    return path->from_anywhere || sa_cmp(from, &path->remote, SA_ADDR) ||
           sa_cmp(from, &path->signalling, SA_ADDR);
}

/* We read only every 20 ms, so jitter can be told only from the kernel's time. */
static int64_t arrival_us(const struct msghdr *message)
{
    const struct cmsghdr *stamp = CMSG_FIRSTHDR(message);
    struct timeval time = { 0 };

    if (stamp && stamp->cmsg_len == CMSG_LEN(sizeof time))
        memcpy(&time, CMSG_DATA(stamp), sizeof time);
    return (int64_t)time.tv_sec * 1000000 + time.tv_usec;
}

void media_path_receive(struct media_path *path,
                        bool (*take)(void *arg, struct mbuf *datagram, int64_t arrived_us),
                        void *arg)
{
    uint8_t bytes[BATCH][MEDIA_DATAGRAM_MAX + SLACK];
    _Alignas(struct cmsghdr) char stamps[BATCH][CMSG_SPACE(sizeof(struct timeval))];
    struct sa from[BATCH];
    struct iovec buffers[BATCH];
    struct mmsghdr batch[BATCH];

    for (int i = 0; i < BATCH; i++) {
        buffers[i] = (struct iovec){ bytes[i], MEDIA_DATAGRAM_MAX };
        batch[i].msg_hdr = (struct msghdr){ .msg_name = &from[i].u,
                                            .msg_namelen = sizeof from[i].u,
                                            .msg_iov = &buffers[i],
                                            .msg_iovlen = 1,
                                            .msg_control = stamps[i],
                                            .msg_controllen = sizeof stamps[i] };
    }
    int count = recvmmsg(path->socket, batch, BATCH, 0, NULL);
    for (int i = 0; i < count; i++) {
        const struct msghdr *message = &batch[i].msg_hdr;
        struct mbuf datagram = { bytes[i], sizeof bytes[i], .end = batch[i].msg_len };

        from[i].len = message->msg_namelen;
        if (message->msg_flags & MSG_TRUNC || !is_credible(path, &from[i]) ||
            !take(arg, &datagram, arrival_us(message)))
            continue;
        path->source = from[i];
        path->idle_ms = 0;
    }
}

void media_path_send(const struct media_path *path, const uint8_t *bytes, size_t len)
{
    const struct sa *to = sa_isset(&path->source, SA_PORT) ? &path->source : &path->remote;
    sendto(path->socket, bytes, len, 0, &to->u.sa, to->len);
}
