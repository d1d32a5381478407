/* digest.h - digest authentication (RFC 3261 22.4, RFC 8760), for either side. No I/O. */
#pragma once
#include "channels/drivers/sip/address.h"

enum { SIP_DIGEST_SIZE = 65 }; /* the longest hash in hexadecimal, and a NUL */

enum sip_hash { SIP_HASH_MD5, SIP_HASH_SHA_256, SIP_HASH_SHA_512_256, SIP_HASH_COUNT };

/* A challenge or its answer. Each part points into the header, and is unset when absent. */
struct sip_digest {
    enum sip_hash hash;
    bool per_session; /* the algorithm's name ends in -sess */
    struct pl algorithm, realm, nonce, opaque, qop, stale;
    struct pl username, uri, response, nc, cnonce;
};

/* From the value of an Authenticate or Authorization header. False when it is of another scheme or
 * an unknown algorithm, or lacks its realm or nonce. */
bool sip_digest_read(const struct pl *header, struct sip_digest *digest);
/* As `algorithm` spells it. */
const char *sip_hash_name(enum sip_hash hash);

/* H(user:realm:password), which a server may keep in place of the password. */
void sip_digest_secret(enum sip_hash hash, const char *user, const struct pl *realm,
                       const char *password, char secret[SIP_DIGEST_SIZE]);
/* The response that goes with the answer's nonce, uri and, when it has a qop, nc and cnonce. */
void sip_digest_response(const struct sip_digest *answer, const char *secret,
                         const struct pl *method, char response[SIP_DIGEST_SIZE]);
