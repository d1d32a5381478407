#include "northbound/smpp/resolver.h"

#include <event2/dns.h>
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/socket.h"

struct lookup {
    LIST_ENTRY(lookup) entry;
    struct event *report;
    resolver_done_fn *done; /* NULL once it is abandoned */
    void *arg;
    struct host_addresses found;
    int error;
};

struct resolver {
    struct event_base *base;
    struct evdns_base *dns;
    LIST_HEAD(, lookup) lookups;
};

static void free_lookup(struct lookup *lookup)
{
    LIST_REMOVE(lookup, entry);
    event_free(lookup->report);
    free(lookup);
}

static void report(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct lookup *lookup = arg;
    int error = lookup->error ? lookup->error : EVUTIL_EAI_NODATA;
    if (lookup->done)
        lookup->done(lookup->arg, &lookup->found,
                     lookup->found.count ? NULL : evutil_gai_strerror(error));
    free_lookup(lookup);
}

/* libevent calls this at once for a literal, or for a name in /etc/hosts. */
static void on_answer(int error, struct evutil_addrinfo *answers, void *arg)
{
    struct lookup *lookup = arg;
    struct host_addresses *found = &lookup->found;
    lookup->error = error;
    for (const struct evutil_addrinfo *each = answers; each; each = each->ai_next)
        if (found->count < HOST_ADDRESSES_MAX && each->ai_addrlen <= sizeof found->items[0])
            memcpy(&found->items[found->count++], each->ai_addr, each->ai_addrlen);
    if (answers)
        evutil_freeaddrinfo(answers);
    event_active(lookup->report, 0, 0);
}

struct lookup *resolver_start(struct resolver *resolver, const char *host, int port,
                              resolver_done_fn *done, void *arg)
{
    static const struct evutil_addrinfo hints = { .ai_family = AF_UNSPEC,
                                                  .ai_socktype = SOCK_STREAM,
                                                  .ai_protocol = IPPROTO_TCP };
    if (!resolver->dns)
        resolver->dns = socket_resolver_new(resolver->base);
    char service[8];
    struct lookup *lookup = MEMORY_NEW(struct lookup);
    lookup->report = memory_checked(event_new(resolver->base, -1, 0, report, lookup));
    lookup->done = done;
    lookup->arg = arg;
    LIST_INSERT_HEAD(&resolver->lookups, lookup, entry);
    TEXT_FORMAT(service, "%d", port);
    evdns_getaddrinfo(resolver->dns, host, service, &hints, on_answer, lookup);
    return lookup;
}

void resolver_abandon(struct lookup *lookup)
{
    if (lookup)
        lookup->done = NULL;
}

struct resolver *resolver_new(struct event_base *base)
{
    struct resolver *resolver = MEMORY_NEW(struct resolver);
    resolver->base = base;
    return resolver;
}

void resolver_free(struct resolver *resolver)
{
    if (resolver->dns)
        evdns_base_free(resolver->dns, 0);
    for (struct lookup *lookup = LIST_FIRST(&resolver->lookups), *next; lookup; lookup = next) {
        next = LIST_NEXT(lookup, entry);
        free_lookup(lookup);
    }
    free(resolver);
}
