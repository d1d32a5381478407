/* auth.h - from a bearer token to who is asking. */
#pragma once
#include "gateway/service/service.h"
#include "gateway/store/keys.h"

/* Tokens are long and random, so a fast hash is enough. Since the hash is what is looked up, the
 * time that this takes tells nothing about a token. */
void auth_hash(const char *token, uint8_t hash[DIGEST_BYTES]);
/* SMC_ERR_FORBIDDEN for an unknown, revoked or expired token. */
enum smc_err auth_identify(struct service *service, const uint8_t hash[DIGEST_BYTES],
                           struct principal *out, struct fault *fault);
