#include "channels/drivers/sip/trunk/lookup.h"

#include <netdb.h>
#include <pthread.h>
#include <resolv.h>
#include <stdlib.h>
#include <unistd.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { REPLY_MAX = 4096, QUESTION_TAIL_SIZE = 4 };

struct question { /* the thread's own, since it may outlive the trunk */
    struct sip_service server;
    enum sip_transp transport;
    int family;
    int socket;
};

static bool skip_question(struct mbuf *reply)
{
    char *name = NULL;
    int err = dns_dname_decode(reply, &name, 0);

    mem_deref(name);
    if (err || mbuf_get_left(reply) < QUESTION_TAIL_SIZE)
        return false;
    mbuf_advance(reply, QUESTION_TAIL_SIZE);
    return true;
}

size_t sip_services_read(struct mbuf *reply, struct sip_service services[SIP_SERVICES_MAX])
{
    struct list records = LIST_INIT;
    struct dnshdr header;
    struct dnsrr *record;
    size_t count = 0;

    if (dns_hdr_decode(reply, &header) || header.nq != 1 || !skip_question(reply))
        return 0;
    for (unsigned i = 0; i < header.nans && dns_rr_decode(reply, &record, 0) == 0; i++) {
        if (record->type == DNS_TYPE_SRV && str_isset(record->rdata.srv.target))
            list_append(&records, &record->le, record);
        else
            mem_deref(record);
    }
    dns_rrlist_sort(&records, DNS_TYPE_SRV, rand_u32());
    for (struct le *le = records.head; le && count < SIP_SERVICES_MAX; le = le->next) {
        record = le->data;
        TEXT_COPY(services[count].host, record->rdata.srv.target);
        services[count++].port = record->rdata.srv.port;
    }
    list_flush(&records);
    return count;
}

static size_t find_services(const struct question *question, struct sip_service *services)
{
    static const char *const labels[] = { [SIP_TRANSP_UDP] = "_sip._udp",
                                          [SIP_TRANSP_TCP] = "_sip._tcp",
                                          [SIP_TRANSP_TLS] = "_sips._tcp" };
    char name[SIP_HOST_SIZE + 16];
    uint8_t bytes[REPLY_MAX];
    struct sa numeric;

    if (question->server.port || sa_set_str(&numeric, question->server.host, 0) == 0)
        return 0;
    TEXT_FORMAT(name, "%s.%s", labels[question->transport], question->server.host);
    int len = res_query(name, ns_c_in, ns_t_srv, bytes, sizeof bytes);
    if (len <= 0 || len > REPLY_MAX)
        return 0;
    return sip_services_read(&(struct mbuf){ .buf = bytes, .size = REPLY_MAX, .end = (size_t)len },
                             services);
}

static void add_addresses(const struct question *question, const struct sip_service *service,
                          struct sip_addresses *found)
{
    struct addrinfo hints = { .ai_family = question->family, .ai_socktype = SOCK_DGRAM }, *first;

    if (getaddrinfo(service->host, NULL, &hints, &first))
        return;
    for (struct addrinfo *at = first; at && found->count < SIP_ADDRESSES_MAX; at = at->ai_next) {
        struct sa *address = &found->items[found->count];
        if (sa_set_sa(address, at->ai_addr))
            continue;
        sa_set_port(address, sip_transp_port(question->transport, service->port));
        found->count++;
    }
    freeaddrinfo(first);
}

static void *look_up(void *arg)
{
    struct question *question = arg;
    struct sip_service services[SIP_SERVICES_MAX];
    struct sip_addresses found = { 0 };
    size_t count = find_services(question, services);

    if (count == 0)
        services[count++] = question->server;
    for (size_t i = 0; i < count; i++)
        add_addresses(question, &services[i], &found);
    send(question->socket, &found, sizeof found, MSG_NOSIGNAL);
    close(question->socket);
    free(question);
    return NULL;
}

int sip_lookup_start(const struct sip_profile *profile)
{
    int ends[2];
    pthread_t thread;

    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends))
        return -1;
    struct question *question = MEMORY_NEW(struct question);
    *question = (struct question){ .server.port = profile->port,
                                   .transport = profile->transport,
                                   .family = sa_af(&profile->listen),
                                   .socket = ends[1] };
    TEXT_COPY(question->server.host, profile->host);
    int err = pthread_create(&thread, NULL, look_up, question);
    if (err) {
        close(ends[0]);
        close(ends[1]);
        free(question);
        errno = err;
        return -1;
    }
    pthread_detach(thread);
    return ends[0];
}

void sip_lookup_finish(int socket, struct sip_addresses *found)
{
    if (recv(socket, found, sizeof *found, MSG_DONTWAIT) != sizeof *found)
        found->count = 0;
}
