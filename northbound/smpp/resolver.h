/* resolver.h - finds all the addresses of a link's host, without blocking the loop. */
#pragma once
#include <netinet/in.h>
#include <stddef.h>

enum { HOST_ADDRESSES_MAX = 16 };

struct host_addresses {
    union host_address {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    } items[HOST_ADDRESSES_MAX];
    size_t count;
};

struct event_base;
struct lookup;
struct resolver;

/* `error` is NULL when there is at least one address. */
typedef void resolver_done_fn(void *arg, const struct host_addresses *found, const char *error);

struct resolver *resolver_new(struct event_base *base);
void resolver_free(struct resolver *resolver);

/* `done` is called once, and never before this returns. */
struct lookup *resolver_start(struct resolver *resolver, const char *host, int port,
                              resolver_done_fn *done, void *arg);
/* `done` will not be called. The lookup may be NULL. */
void resolver_abandon(struct lookup *lookup);
