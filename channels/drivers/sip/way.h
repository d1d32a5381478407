/* way.h - how a dialog's requests leave, and who we are in them. sip_listener_way makes one. It is
 * copied freely; the texts that it points to belong to the settings. */
#pragma once
#include "channels/drivers/sip/address.h"
#include "channels/drivers/sip/index.h"

#define SIP_SOFTWARE "smcgw/" SMCGW_VERSION
#define SIP_ALLOW "Allow: INVITE, ACK, CANCEL, BYE, OPTIONS, UPDATE, INFO, PRACK\r\n"
#define SIP_CAPABILITIES SIP_ALLOW "Supported: 100rel, timer\r\n"
#define SIP_NO_BODY "Content-Length: 0\r\n\r\n"

struct sip_secure;

struct sip_sessions { /* it starts as zeros */
    struct list all;
    struct sip_index by_call_id;
};

struct sip_way {
    struct sip *sip;
    struct sip_secure *secure;     /* NULL without TLS */
    struct sip_sessions *sessions; /* the listener's, which stays open while it has any */
    struct sa local;
    struct sa visible; /* the same, as the peer sees it */
    char contact[SIP_URI_SIZE];

    /* The rest is the owner's to set, and may stay as zeros. */
    const char *user, *password;  /* for the peer's challenges */
    char tls_name[SIP_HOST_SIZE]; /* what a host that we connect to must have a certificate for */
    /* Every request of a call goes where its INVITE went or came from, whatever the peer's Contact
     * says: a device behind NAT is reached in no other way. */
    bool symmetric;
};
