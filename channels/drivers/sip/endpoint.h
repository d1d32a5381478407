/* endpoint.h - our end of a trunk: libre's stack and its socket. Signalling thread only. */
#pragma once
#include "channels/drivers/sip/mail.h"
#include "channels/drivers/sip/secure.h"

#define SIP_SOFTWARE "smcgw/" SMCGW_VERSION
#define SIP_CAPABILITIES                                                                           \
    "Allow: INVITE, ACK, CANCEL, BYE, OPTIONS, UPDATE, INFO\r\nSupported: timer\r\n"
#define SIP_NO_BODY "Content-Length: 0\r\n\r\n"

struct sip_endpoint {
    const struct sip_profile *profile;
    struct sip_mail *reports;
    struct sip_secure secure;
    /* Requests go to `screen` first, then to libre's sessions, then to `fallback`. */
    sip_msg_h *screen, *fallback;
    sipsess_conn_h *invited;
    void *arg;

    struct sip *sip; /* NULL until the first sip_endpoint_bind */
    struct sipsess_sock *sessions;
    struct sa local;   /* unset while there is no socket */
    struct sa visible; /* the same, as the peer sees it */
    char contact[SIP_URI_SIZE];
};

/* Listens where the settings say, or on the address that leads to the server. Does nothing when
 * it already listens there. */
enum smc_err sip_endpoint_bind(struct sip_endpoint *endpoint, const struct sa *server,
                               struct fault *fault);
/* Whether a call that was cleared still waits for the peer. */
bool sip_endpoint_busy(const struct sip_endpoint *endpoint);
void sip_endpoint_close(struct sip_endpoint *endpoint);
/* A final reply with no body. headers are whole lines. */
void sip_endpoint_reply(struct sip_endpoint *endpoint, const struct sip_msg *request, uint16_t code,
                        const char *reason, const char *headers);
