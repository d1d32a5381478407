/* nonce.h - the nonces of our challenges. No I/O or clock.
 *
 * A nonce carries its own serial number and time, signed together with the host that it was given
 * to. So a challenge costs no memory, and an answer proves that its source address is real. A ring
 * keeps the highest count that was used with each, so that an answer cannot be played again. */
#pragma once
#include "channels/drivers/sip/address.h"

enum { SIP_NONCE_SIZE = 49, SIP_NONCE_LIFE_MS = 2 * 60 * 1000, SIP_NONCES_KEPT = 1 << 16 };

struct sip_nonces { /* starts as zeros; fields are private */
    uint8_t key[32];
    uint32_t issued;
    uint32_t counts[SIP_NONCES_KEPT];
};

void sip_nonces_init(struct sip_nonces *nonces);
void sip_nonce_issue(struct sip_nonces *nonces, const struct sa *host, int64_t now_ms,
                     char nonce[SIP_NONCE_SIZE]);
/* True once for each rising count, while the nonce is fresh and comes from its host. */
bool sip_nonce_use(struct sip_nonces *nonces, const struct pl *nonce, uint32_t count,
                   const struct sa *host, int64_t now_ms);
