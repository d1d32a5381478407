/* listener.h - one SIP socket with libre's stack on it, shared by the trunks and the registrar
 * that are its members. Signalling thread only.
 *
 * A request within a call goes to that call's session. Any other goes to the member with the
 * strongest claim, and gets 403 when nobody claims it. */
#pragma once
#include "channels/drivers/driver.h"
#include "channels/drivers/sip/secure.h"
#include "channels/drivers/sip/way.h"

/* Among equal claims, the member that joined first wins. */
enum sip_claim {
    CLAIM_NONE,
    CLAIM_ANY_HOST, /* the member would ask for a password */
    CLAIM_HOST,     /* it comes from the member's peer, */
    CLAIM_PORT,     /* from its very port, */
    CLAIM_DEVICE,   /* from a device that has registered, */
    CLAIM_TO,       /* or with the member's account in To, */
    CLAIM_ACCOUNT,  /* or in the request's URI */
    CLAIM_CERTAIN,
};

struct sip_listener;

struct sip_member {
    enum sip_claim (*claim)(struct sip_member *member, const struct sip_msg *request);
    /* False leaves the reply to the listener, which knows OPTIONS and refuses the rest. */
    bool (*take)(struct sip_member *member, const struct sip_msg *request);
    /* The listener has refused an INVITE. The first member hears of a stranger's. */
    void (*refused)(struct sip_member *member, const struct sip_msg *invite, enum call_refusal why);
    struct sip_listener *listener; /* NULL until it has joined one */
    struct le le;
};

/* Leaves any other listener, and opens this one unless somebody has. local has an address and a
 * port. files is for TLS, and must be the same for all the members. */
enum smc_err sip_listener_join(struct sip_member *member, enum sip_transp transport,
                               const struct sa *local, const struct sip_tls_files *files,
                               struct fault *fault);
/* The socket closes once it has no member and its calls are over. */
void sip_listener_leave(struct sip_member *member);
/* Whether a call that was cleared still waits for the peer. */
bool sip_listener_busy(const struct sip_listener *listener);
/* Closes those that are left, when the thread ends. */
void sip_listeners_close(void);

/* advertise may lack its address, its port or both. user is for our Contact. */
struct sip_way sip_listener_way(struct sip_listener *listener, const struct sa *advertise,
                                const char *user);
