/* peer.h - the other end of a trunk: finds it, registers with it and watches over it, and reports
 * each change as a NOTE_STATUS. Signalling thread only.
 *
 * libre's own sipreg is not used: it cannot advertise an address, sends a wrong password sixteen
 * times in a row, and waits up to half an hour after an outage. */
#pragma once
#include "channels/drivers/sip/endpoint.h"

struct sip_peer;

struct sip_peer *sip_peer_new(struct sip_endpoint *endpoint);
void sip_peer_free(struct sip_peer *peer);

/* The URI through which calls go; NULL while the trunk is down. */
const char *sip_peer_route(const struct sip_peer *peer);
/* Whether requests from this host are the peer's. */
bool sip_peer_owns(const struct sip_peer *peer, const struct sa *host);

/* A request failed with this errno, or was refused: the trunk is down until the next check. */
void sip_peer_lost(struct sip_peer *peer, int err);
void sip_peer_refused(struct sip_peer *peer, const struct sip_msg *response);

/* Stops watching and withdraws the registration. */
void sip_peer_leave(struct sip_peer *peer);
bool sip_peer_busy(const struct sip_peer *peer);
