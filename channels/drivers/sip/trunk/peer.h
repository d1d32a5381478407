/* peer.h - the other end of a trunk: finds it, registers with it, watches over it and knows its
 * requests. Signalling thread only.
 *
 * libre's own sipreg is not used: it cannot advertise an address, sends a wrong password sixteen
 * times in a row, and waits up to half an hour after an outage. */
#pragma once
#include "channels/drivers/driver.h"
#include "channels/drivers/sip/trunk/profile.h"
#include "channels/drivers/sip/way.h"

struct sip_peer_handler {
    /* After each check or failure. down says why, or is "". */
    void (*checked)(void *arg, const char *down);
    void (*invited)(void *arg, const struct sip_msg *invite);
    void (*refused)(void *arg, const struct sip_msg *invite, enum call_refusal why);
};

struct sip_peer;

/* The profile is borrowed. It may be overwritten by one for the same account. */
struct sip_peer *sip_peer_new(const struct sip_profile *profile,
                              const struct sip_peer_handler *handler, void *arg);
void sip_peer_free(struct sip_peer *peer);

/* The URI through which calls go; NULL while the trunk is down. */
const char *sip_peer_hop(const struct sip_peer *peer);
/* For a trunk that is up, or has been invited. */
const struct sip_way *sip_peer_way(const struct sip_peer *peer);

/* A request failed with this errno, or was refused: the trunk is down until the next check. */
void sip_peer_lost(struct sip_peer *peer, int err);
void sip_peer_refused(struct sip_peer *peer, const struct sip_msg *response);
/* Whether this is how a registrar that has forgotten us answers. If so we register again, and
 * `checked` follows. */
bool sip_peer_doubt(struct sip_peer *peer, const struct sip_msg *response);

/* Stops watching and withdraws the registration. Calls are refused from then on. */
void sip_peer_leave(struct sip_peer *peer);
/* Whether that, or a call that was cleared, still waits for an answer. */
bool sip_peer_busy(const struct sip_peer *peer);
