#include "gateway/service/accept/batch.h"

#include <stdlib.h>
#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/batch_keys.h"
#include "gateway/store/batches.h"
#include "gateway/store/messages.h"

enum { SHORT_SLICE_ROWS = 1024, LONG_SLICE_ROWS = 65536 };
/* Under a key, a repeat that comes meanwhile waits for the slice, and reads each row of it. */
enum { SLICE_BLOCKS_MAX = 16 };

enum smc_err batch_open(struct service *service, struct batch_request *request, struct fault *fault)
{
    uuid_make(request->batch.id);
    if (!request->key)
        return SMC_OK;
    struct idempotency entry;
    char name[IDEMPOTENCY_KEY_MAX + 8];
    TEXT_FORMAT(name, "batch:%s", request->key);
    memcpy(entry.digest, request->digest, DIGEST_BYTES);
    TEXT_COPY(entry.message_id, request->batch.id);
    store_claim_key(service->store, request->batch.tenant_id, name,
                    service->config->delivery.idempotency.ms, &entry);
    if (memcmp(entry.digest, request->digest, DIGEST_BYTES) != 0)
        return fault_set(fault, SMC_ERR_DUPLICATE, "Idempotency-Key",
                         "this key was already used for a different batch");
    TEXT_COPY(request->batch.id, entry.message_id);
    return SMC_OK;
}

/* The lock makes a concurrent repeat wait for our commit. The slice ends with its last block. It
 * has as many as came before it, so that a short batch reads few and a long one seldom commits. */
static void open_blocks(struct batch_slice *slice, size_t number)
{
    const struct batch *batch = &slice->request->batch;
    size_t first = number / BATCH_BLOCK_ROWS, most = slice->locks ? 1 : SLICE_BLOCKS_MAX;
    slice->block_count = first == 0 ? 1 : first < most ? first : most;
    slice->blocks = memory_zeroed(slice->block_count, sizeof *slice->blocks);
    store_lock(slice->service->store, batch->id);
    for (size_t i = 0; i < slice->block_count; i++) {
        struct batch_block *block = &slice->blocks[i];
        block->tenant_id = batch->tenant_id;
        TEXT_COPY(block->batch_id, batch->id);
        block->index = first + i;
        store_read_batch_block(slice->service->store, block);
        slice->end_number = (block->index + 1) * BATCH_BLOCK_ROWS;
    }
}

static enum smc_err recall(struct service *service, const char *id, struct batch_row *row)
{
    row->submission.earlier = MEMORY_NEW(struct message);
    if (store_find_message(service->store, id, row->submission.earlier))
        return SMC_OK;
    return fault_set(&row->fault, SMC_ERR_DUPLICATE, "Idempotency-Key",
                     "this row was sent as message %s, since erased", id);
}

static enum smc_err accept_row(const struct batch_slice *slice, struct batch_row *row)
{
    struct message *message = &row->submission.message;
    if (slice->state != BATCH_RUNNING)
        return fault_set(&row->fault, SMC_ERR_CONFLICT, NULL, "the batch is %s",
                         batch_state_names[slice->state]);
    TEXT_COPY(message->batch_id, slice->request->batch.id);
    message->batch_row = (int)row->number;
    return accept_submission(slice->service, &row->submission, &row->fault);
}

static enum smc_err accept_once(struct batch_slice *slice, struct batch_row *row)
{
    char id[UUID_SIZE];
    struct batch_block *block =
        &slice->blocks[row->number / BATCH_BLOCK_ROWS - slice->blocks->index];
    if (batch_block_find(block, row->number, id))
        return recall(slice->service, id, row);
    enum smc_err err = accept_row(slice, row);
    if (err == SMC_OK)
        batch_block_add(block, row->number, row->submission.message.id);
    return err;
}

struct batch_slice batch_slice_begin(struct service *service, const struct batch_request *request)
{
    const struct tenant *tenant = directory_tenant(&service->directory, request->batch.tenant_id);
    return (struct batch_slice){ .locks = tenant && (tenant_has_limits(tenant) || tenant->prepaid),
                                 .service = service,
                                 .request = request };
}

bool batch_slice_take(struct batch_slice *slice, struct batch_row *row)
{
    if (!slice->end_number) {
        slice->state = store_extend_batch(slice->service->store, &slice->request->batch,
                                          slice->service->now_ms);
        slice->end_number = row->number + (slice->locks ? SHORT_SLICE_ROWS : LONG_SLICE_ROWS);
        if (slice->request->key)
            open_blocks(slice, row->number);
    }
    if (row->number >= slice->end_number || store_failed(slice->service->store))
        return false;
    if (row->fault.code == SMC_OK)
        row->fault.code = slice->request->key ? accept_once(slice, row) : accept_row(slice, row);
    return true;
}

void batch_slice_end(struct batch_slice *slice, size_t rows_read, size_t accepted)
{
    store_count_batch_rows(slice->service->store, slice->request->batch.id, rows_read, accepted);
    for (size_t i = 0; i < slice->block_count; i++)
        store_save_batch_block(slice->service->store, &slice->blocks[i],
                               slice->service->config->delivery.idempotency.ms);
    free(slice->blocks);
}
