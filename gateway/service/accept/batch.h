/* batch.h - many submissions at once. Under an Idempotency-Key each row is remembered by itself,
 * so that a repeat finds the rows that were accepted and tries the others again. */
#pragma once
#include "gateway/model/batch.h"
#include "gateway/service/accept/accept.h"

/* What a request says of its batch. */
struct batch_request {
    struct batch batch; /* batch_open sets its id, which is the same for every repeat */
    const char *key;    /* NULL: the sender gave none */
    uint8_t digest[DIGEST_BYTES];
};

struct batch_row {
    size_t number;
    struct submission submission;
    struct fault fault; /* why it could not be read, or else why it was refused */
};

/* The rows of one transaction. */
struct batch_slice {
    bool locks; /* others will wait for its commit, so it is short */

    struct service *service;
    const struct batch_request *request;
    enum batch_state state;
    size_t end_number;
    struct batch_block *blocks; /* under a key */
    size_t block_count;
};

/* Comes first. SMC_ERR_DUPLICATE when the key came with another digest. */
enum smc_err batch_open(struct service *service, struct batch_request *request,
                        struct fault *fault);

struct batch_slice batch_slice_begin(struct service *service, const struct batch_request *request);
/* Accepts or refuses a row, as accept_submission does. Numbers must rise. False when the slice is
 * full or has failed, and the row belongs to the next. */
bool batch_slice_take(struct batch_slice *slice, struct batch_row *row);
/* With the counts of this slice and all before it. */
void batch_slice_end(struct batch_slice *slice, size_t rows_read, size_t accepted);
