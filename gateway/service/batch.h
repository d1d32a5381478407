/* batch.h - many submissions under one Idempotency-Key. Each row is remembered by itself, so
 * that a repeat finds the rows that were accepted and tries the others again. */
#pragma once
#include "gateway/service/accept.h"

struct batch_key {
    int tenant_id;
    const char *text; /* NULL: the sender gave none */
    uint8_t digest[DIGEST_BYTES];
    char id[UUID_SIZE]; /* set by batch_claim_key: the same for every repeat */
};

struct batch_row {
    size_t number;
    bool readable; /* otherwise fault says why not, and it is passed over */
    struct submission submission;
    struct fault fault; /* its code is SMC_OK once accepted */
};

/* Comes first. SMC_ERR_DUPLICATE when the key came with another digest. */
enum smc_err batch_claim_key(struct service *service, struct batch_key *key, struct fault *fault);
/* Accepts or refuses each of some rows, as accept_submission does. */
void batch_accept(struct service *service, const struct batch_key *key, struct batch_row *rows,
                  size_t count);
