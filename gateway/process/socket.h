/* socket.h - what our TCP servers share. */
#pragma once
#include "gateway/config/config.h"

enum { SOCKET_ADDRESS_SIZE = 272 };

/* host:port, with brackets around an IPv6 host. Returns out. */
char *socket_format_address(const struct config_address *address, char out[SOCKET_ADDRESS_SIZE]);

/* A listening socket that does not block. Faults name the field "listen". SMC_ERR_CONFLICT when
 * the address is taken. */
enum smc_err socket_listen(const struct config_address *address, int *out, struct fault *fault);

struct event_base;

/* Without a resolver of its own, libevent blocks the loop for each look-up. */
struct evdns_base *socket_resolver_new(struct event_base *base);
