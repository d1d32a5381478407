/* address.h - hosts, networks and SIP URIs as the settings and our requests write them. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include <re/re.h>

enum { SIP_HOST_SIZE = 256, SIP_URI_SIZE = 768 };

struct sip_network {
    struct sa address;
    unsigned prefix_bits;
};

/* host, host:port, [v6] or [v6]:port. The port is 0 when there is none. */
bool sip_host_split(const char *text, char host[SIP_HOST_SIZE], uint16_t *port);
/* The same with an IP address. "" leaves the address unset, with no family. */
bool sip_address_read(const char *text, struct sa *address);
/* Our address on the way to that host, by the routing table. 0 or an errno. */
int sip_address_toward(const struct sa *host, struct sa *local);

/* An address, or address/bits. */
bool sip_network_read(const char *text, struct sip_network *network);
bool sip_network_covers(const struct sip_network *network, const struct sa *host);

/* sip:user@host, with the user escaped. */
void sip_uri_format(char out[SIP_URI_SIZE], const char *user, const char *host);
/* The URI by which a request goes to this very address. */
void sip_hop_format(char out[SIP_HOST_SIZE], const struct sa *address, enum sip_transp transport);

/* udp, tcp or tls, as the settings have them. Any other word is taken for udp. */
enum sip_transp sip_transport_of(const char *word);
const char *sip_transport_word(enum sip_transp transport);
