/* sockets.h - the addresses on which the registrar listens. Signalling thread only.
 *
 * libre must know its own address, and a device must be answered from the one that it wrote to.
 * So 0.0.0.0 is a socket for each of the machine's addresses, which are looked at again from time
 * to time: a small machine may start before it has one. */
#pragma once
#include "channels/drivers/sip/listener.h"
#include "channels/drivers/sip/registrar/profile.h"

struct sip_sockets { /* the owner sets the first part; the rest starts as zeros */
    const struct registrar_profile *profile;
    struct sip_member model; /* its claim and take are every socket's */

    struct list all;
};

/* Opens those that are missing. With may_close, also closes those whose address has gone.
 * The fault is that of the first that could not be opened. */
enum smc_err sip_sockets_scan(struct sip_sockets *sockets, bool may_close, struct fault *fault);
void sip_sockets_close(struct sip_sockets *sockets);
bool sip_sockets_any(const struct sip_sockets *sockets);
/* Whether a call that was cleared still waits for its device. */
bool sip_sockets_busy(const struct sip_sockets *sockets);

struct sip_sockets *sip_sockets_of(struct sip_member *member);
struct sip_way sip_sockets_member_way(struct sip_member *member);
/* False when we do not listen there. */
bool sip_sockets_way(const struct sip_sockets *sockets, enum sip_transp transport,
                     const struct sa *local, struct sip_way *way);
