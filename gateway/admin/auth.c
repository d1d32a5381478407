#include "gateway/admin/auth.h"

#include <sodium.h>
#include <string.h>

void auth_hash(const char *token, uint8_t hash[DIGEST_BYTES])
{
    crypto_generichash(hash, DIGEST_BYTES, (const uint8_t *)token, strlen(token), NULL, 0);
}

enum smc_err auth_identify(struct service *service, const uint8_t hash[DIGEST_BYTES],
                           struct principal *out, struct fault *fault)
{
    if (!store_find_principal(service->store, hash, out))
        return fault_set(fault, SMC_ERR_FORBIDDEN, "Authorization",
                         "the key is unknown or has been revoked");
    if (out->expires_ms && out->expires_ms <= service->now_ms)
        return fault_set(fault, SMC_ERR_FORBIDDEN, "Authorization", "the key has expired");
    return SMC_OK;
}
