#include "gateway/service/batch.h"

#include <string.h>

#include "gateway/base/text.h"
#include "gateway/service/auth.h"

enum smc_err batch_claim_key(struct service *service, int tenant_id, const char *key,
                             const uint8_t digest[DIGEST_BYTES], struct fault *fault)
{
    struct idempotency entry;
    memcpy(entry.digest, digest, DIGEST_BYTES);
    uuid_make(entry.message_id); /* the key stands for no one message */
    int64_t for_ms = service->config->delivery.idempotency.ms;
    char name[IDEMPOTENCY_KEY_MAX + 8];
    TEXT_FORMAT(name, "batch:%s", key);
    if (store_claim_key(service->store, tenant_id, name, for_ms, &entry) ||
        memcmp(entry.digest, digest, DIGEST_BYTES) == 0)
        return SMC_OK;
    return fault_set(fault, SMC_ERR_DUPLICATE, "Idempotency-Key",
                     "this key was already used for a different batch");
}

char *batch_row_key(const char *key, size_t row, char out[BATCH_ROW_KEY_SIZE])
{
    uint8_t hash[DIGEST_BYTES];
    auth_hash(key, hash);
    struct writer text = WRITER_OVER(out, BATCH_ROW_KEY_SIZE);
    writer_format(&text, "\t%zu\t", row);
    writer_hex(&text, hash, sizeof hash);
    return writer_string(&text);
}
