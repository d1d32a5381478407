/* batch_keys.h - which rows of a batch were accepted, and as which messages. One idempotency key
 * serves a block of rows. Its digest holds, for each, two bytes of its place in the block and the
 * message's id. */
#pragma once
#include "gateway/base/uuid.h"
#include "gateway/base/writer.h"
#include "gateway/store/store.h"

enum { BATCH_BLOCK_ROWS = 1024 }; /* stored, so never changed */

struct batch_block {
    int tenant_id;
    char batch_id[UUID_SIZE];
    size_t index;                              /* a row's number divided by BATCH_BLOCK_ROWS */
    uint8_t ids[BATCH_BLOCK_ROWS][UUID_BYTES]; /* zeroes for a row that was not accepted */
    struct writer fresh;                       /* to be saved */
};

/* The rest of the block must be zeroed. */
void store_read_batch_block(struct store *store, struct batch_block *block);
/* False when that row had not been accepted as the block was read. */
bool batch_block_find(const struct batch_block *block, size_t number, char id[UUID_SIZE]);
void batch_block_add(struct batch_block *block, size_t number, const char *id);
/* Saves what was added, and frees it. */
void store_save_batch_block(struct store *store, struct batch_block *block, int64_t for_ms);
