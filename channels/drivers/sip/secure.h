/* secure.h - a trunk's TLS. libre 1.1 verifies nothing by itself, so OpenSSL is told to. */
#pragma once
#include "channels/drivers/sip/trunk/profile.h"

struct sip_secure {
    struct tls *tls;       /* release with mem_deref */
    const char *name;      /* what the server's certificate must be for */
    const char *complaint; /* about the last certificate that was refused, or NULL */
};

/* *secure must stay where it is while the context is in use. */
enum smc_err sip_secure_open(const struct sip_profile *profile, struct sip_secure *secure,
                             struct fault *fault);
