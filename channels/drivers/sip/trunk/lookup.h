/* lookup.h - finds the server's addresses (RFC 3263, without NAPTR).
 *
 * The system's resolver is asked, so that /etc/hosts and search domains count. It blocks, so each
 * lookup has a thread of its own, which nobody ever waits for. */
#pragma once
#include "channels/drivers/sip/trunk/profile.h"

enum { SIP_ADDRESSES_MAX = 32, SIP_SERVICES_MAX = 16 };

struct sip_addresses {
    size_t count;
    struct sa items[SIP_ADDRESSES_MAX]; /* best first */
};

/* A socket that turns readable when the answer is there, or -1 and errno. The caller closes it,
 * sooner if it has lost interest. */
int sip_lookup_start(const struct sip_profile *profile);
/* The count is 0 when nothing was found. */
void sip_lookup_finish(int socket, struct sip_addresses *found);

struct sip_service {
    char host[SIP_HOST_SIZE];
    uint16_t port;
};

/* The SRV records in a DNS reply, by priority and then by chance according to weight. */
size_t sip_services_read(struct mbuf *reply, struct sip_service services[SIP_SERVICES_MAX]);
