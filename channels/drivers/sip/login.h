/* login.h - answers a peer's challenges, and remembers them for later requests. No I/O. */
#pragma once
#include "channels/drivers/sip/way.h"

enum { SIP_REALMS_MAX = 4 };

struct sip_login { /* starts as zeros */
    struct sip_realm {
        char *challenge; /* the header's value */
        bool by_proxy;
        bool tried; /* it was learnt for the request under way */
        uint32_t uses;
    } realms[SIP_REALMS_MAX];
    size_t count;
    unsigned rounds;
};

void sip_login_clear(struct sip_login *login);
/* A new request begins, which each realm may challenge afresh. */
void sip_login_begin(struct sip_login *login);
/* Learns from a 401 or 407. False when sending the request again would not help. */
bool sip_login_learn(struct sip_login *login, const struct sip_msg *response);
/* Whole header lines, or "". Free them. */
char *sip_login_write(struct sip_login *login, const struct sip_way *way, const char *method,
                      const char *uri);
