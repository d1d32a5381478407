#include "channels/drivers/sip/registrar/nonce.h"

#include <sodium.h>

enum { FIELD_DIGITS = 8, SIGNATURE_BYTES = 16, SIGNED_TEXT_SIZE = 96 };

static void write_nonce(const struct sip_nonces *nonces, uint32_t serial, uint32_t time_s,
                        const struct sa *host, char nonce[SIP_NONCE_SIZE])
{
    char text[SIGNED_TEXT_SIZE];
    uint8_t signature[SIGNATURE_BYTES];

    re_snprintf(text, sizeof text, "%08x%08x%j", serial, time_s, host);
    crypto_generichash(signature, sizeof signature, (const uint8_t *)text, str_len(text),
                       nonces->key, sizeof nonces->key);
    re_snprintf(nonce, SIP_NONCE_SIZE, "%08x%08x%w", serial, time_s, signature, sizeof signature);
}

void sip_nonces_init(struct sip_nonces *nonces)
{
    randombytes_buf(nonces->key, sizeof nonces->key);
}

void sip_nonce_issue(struct sip_nonces *nonces, const struct sa *host, int64_t now_ms,
                     char nonce[SIP_NONCE_SIZE])
{
    uint32_t serial = nonces->issued++;

    nonces->counts[serial % SIP_NONCES_KEPT] = 0;
    write_nonce(nonces, serial, (uint32_t)(now_ms / 1000), host, nonce);
}

bool sip_nonce_use(struct sip_nonces *nonces, const struct pl *nonce, uint32_t count,
                   const struct sa *host, int64_t now_ms)
{
    char expected[SIP_NONCE_SIZE];

    if (nonce->l != SIP_NONCE_SIZE - 1)
        return false;
    uint32_t serial = pl_x32(&(struct pl){ nonce->p, FIELD_DIGITS });
    uint32_t time_s = pl_x32(&(struct pl){ nonce->p + FIELD_DIGITS, FIELD_DIGITS });
    uint32_t *highest = &nonces->counts[serial % SIP_NONCES_KEPT];

    write_nonce(nonces, serial, time_s, host, expected);
    if (sodium_memcmp(expected, nonce->p, nonce->l) != 0 ||
        (uint32_t)(now_ms / 1000) - time_s > SIP_NONCE_LIFE_MS / 1000 ||
        nonces->issued - serial > SIP_NONCES_KEPT || count <= *highest)
        return false;
    *highest = count;
    return true;
}
