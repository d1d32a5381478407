/* batch.h - one Idempotency-Key for many submissions. Each row gets a key of its own, so that a
 * repeat finds the rows that were accepted and tries the others again. */
#pragma once
#include "gateway/service/accept.h"

enum { BATCH_ROW_KEY_SIZE = 96 };

/* SMC_ERR_DUPLICATE when the key came with another digest. */
enum smc_err batch_claim_key(struct service *service, int tenant_id, const char *key,
                             const uint8_t digest[DIGEST_BYTES], struct fault *fault);
/* Unlike any key that a client can send. Returns out. */
char *batch_row_key(const char *key, size_t row, char out[BATCH_ROW_KEY_SIZE]);
