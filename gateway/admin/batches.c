#include "gateway/admin/batches.h"

#include <stdlib.h>

#include "gateway/admin/page.h"
#include "gateway/admin/query.h"
#include "gateway/base/json_value.h"
#include "gateway/base/memory.h"
#include "gateway/service/deliver/steering.h"
#include "gateway/store/batches.h"

enum {
    UNFINISHED = 1u << STATUS_SCHEDULED | 1u << STATUS_QUEUED | 1u << STATUS_SENT,
    ANY_STATUS = ((1u << STATUS_COUNT) - 1) & ~(1u << STATUS_RECEIVED),
};

static json_t *counts_json(const int64_t counts[STATUS_COUNT])
{
    json_t *json = json_object();
    for (unsigned status = 0; status < STATUS_COUNT; status++)
        if (ANY_STATUS & 1u << status)
            json_object_set_new(json, status_names[status], json_integer(counts[status]));
    return json;
}

/* Counting what has ended reads every message, so a listing does without. */
static json_t *batch_json(const struct operation *op, const struct batch *batch, bool with_counts)
{
    int64_t counts[STATUS_COUNT] = { 0 };
    store_count_batch(op->store, batch, with_counts ? ANY_STATUS : UNFINISHED, counts);
    int64_t unfinished = counts[STATUS_SCHEDULED] + counts[STATUS_QUEUED] + counts[STATUS_SENT];
    bool finished = unfinished == 0 && batch->state != BATCH_CANCELLED;
    /* clang-format off */
    return json_pack("{ss ss* so ss so sI sI sI so*}",
                     "id", batch->id,
                     "tenant", op->who.admin ? operation_tenant_name(op, batch->tenant_id) : NULL,
                     "name", json_optional_text(batch->name),
                     "state", finished ? "finished" : batch_state_names[batch->state],
                     "created_at", json_time(batch->first_ms),
                     "accepted", (json_int_t)batch->accepted,
                     "refused", (json_int_t)(batch->rows_read - batch->accepted),
                     "unfinished", (json_int_t)unfinished,
                     "counts", with_counts ? counts_json(counts) : NULL);
    /* clang-format on */
}

static enum smc_err find(struct operation *op, bool lock, struct batch *out)
{
    enum smc_err err = fields_close(&op->fields);
    if (err)
        return err;
    bool found = store_find_batch(op->store, op->key, out) &&
                 (op->who.admin || out->tenant_id == op->who.tenant_id) &&
                 (!lock || store_lock_batch(op->store, op->key, out));
    return found ? SMC_OK : operation_no_such(op, "id", "batch");
}

enum smc_err batches_list(struct operation *op)
{
    struct page page;
    int tenant_id =
        op->who.admin ? operation_read_tenant(op, FIELD_OPTIONAL, 0) : op->who.tenant_id;
    enum smc_err err = page_open(&page, op, PAGE_BY_ID);
    if (err)
        return err;
    struct batch *batches = memory_zeroed(page.fetch, sizeof *batches);
    size_t count = store_list_batches(op->store, tenant_id, page.before_id, page.fetch, batches);
    for (size_t i = 0; i < count; i++)
        page_add_by_id(&page, batch_json(op, &batches[i], false), batches[i].seq);
    free(batches);
    return page_answer(&page, op, "batches");
}

enum smc_err batches_show(struct operation *op)
{
    struct batch batch;
    enum smc_err err = find(op, false, &batch);
    return err ? err : operation_answer(op, batch_json(op, &batch, true));
}

/* False after the last. */
static bool walk(struct operation *op, const struct batch *batch, struct message_place *after,
                 struct messages *out)
{
    *out = store_walk_batch(op->store, batch, ANY_STATUS, *after, false);
    if (!out->count) {
        messages_clear(out);
        return false;
    }
    *after = message_place(&out->items[out->count - 1]);
    return true;
}

enum smc_err batches_export(struct operation *op)
{
    struct batch batch;
    struct message_place after = { 0 };
    enum smc_err err = find(op, false, &batch);
    if (!err)
        query_open_export(op);
    for (struct messages some; !err && walk(op, &batch, &after, &some);)
        err = query_export(op, &some);
    return err;
}

/* If the request fails after its first commit, the scheduler's upkeep finishes the sweep. */
static enum smc_err change_state(struct operation *op, enum batch_state state)
{
    struct batch batch;
    enum smc_err err = find(op, true, &batch);
    if (err)
        return err;
    if (!op->resumed) {
        if (batch.state == BATCH_CANCELLED && state != BATCH_CANCELLED)
            return fault_set(op->fault, SMC_ERR_CONFLICT, "id", "too late: the batch is cancelled");
        batch.state = state;
        batch.sweeping = true;
        batch.swept = (struct message_place){ 0 };
        store_set_batch_state(op->store, &batch);
    } else if (batch.sweeping) {
        steering_sweep_batch(op->service, &batch);
    }
    op->unfinished = batch.sweeping;
    return op->unfinished ? SMC_OK : operation_answer(op, batch_json(op, &batch, true));
}

enum smc_err batches_pause(struct operation *op)
{
    return change_state(op, BATCH_PAUSED);
}

enum smc_err batches_resume(struct operation *op)
{
    return change_state(op, BATCH_RUNNING);
}

enum smc_err batches_cancel(struct operation *op)
{
    return change_state(op, BATCH_CANCELLED);
}
