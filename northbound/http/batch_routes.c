/* batch_routes.c - many messages in one request, as JSON or CSV.
 *
 * Each row is read, accepted and reported before the next, while the database stores those
 * before it; so only the answer grows. A transaction that fails takes its part of the answer back.
 */
#include <stdlib.h>
#include <sys/queue.h>

#include "gateway/base/json_sink.h"
#include "gateway/base/memory.h"
#include "northbound/http/batch_rows.h"
#include "northbound/http/submission.h"

enum { OPEN_BATCHES_MAX = 4 };

struct progress {
    struct batch_place place;
    size_t answer_len, accepted;
    bool ended;
};

struct batch {
    STAILQ_ENTRY(batch) link;
    struct job job;
    struct rest_call *call;
    struct batch_key key;
    struct batch_rows rows;
    struct progress committed, tried;
};

/* An answer is several times larger than its request, so only a few are made at once. */
static STAILQ_HEAD(, batch) waiting = STAILQ_HEAD_INITIALIZER(waiting);
static size_t open_count;

static enum smc_err open_batch(struct service *service, struct job *job, struct fault *fault)
{
    struct batch *batch = CONTAINER_OF(job, struct batch, job);
    struct batch_key *key = &batch->key;
    enum smc_err err = submission_key(batch->call->request, &key->text, fault);
    if (err == SMC_OK)
        err = batch_rows_open(&batch->rows, (size_t)service->config->http.max_batch_rows,
                              key->text ? key->digest : NULL, fault);
    batch->tried.place = batch->rows.place;
    return err != SMC_OK ? err : batch_claim_key(service, key, fault);
}

static void write_problem(struct writer *out, const struct batch_row *row)
{
    struct fault fault = *rest_public_fault(&row->fault);
    fault_describe(&fault, fault.code, fault.field, "row %zu: %s", row->number, fault.detail);
    json_t *problem = httpd_problem(httpd_status(&fault), &fault);
    json_object_set_new(problem, "row", json_integer((json_int_t)row->number));
    json_write(out, problem);
    json_decref(problem);
}

static void report_row(struct batch *batch, const struct batch_row *row)
{
    struct writer *out = &batch->call->bytes;
    writer_text(out, out->len ? ",\n" : "{\"messages\":[\n");
    if (row->fault.code)
        write_problem(out, row);
    else
        submission_write_json(out, &row->submission);
    batch->tried.place = batch->rows.place;
    batch->tried.answer_len = out->len;
    batch->tried.accepted += row->fault.code == SMC_OK;
}

static void return_to_commit(struct batch *batch)
{
    batch->tried = batch->committed;
    batch->rows.place = batch->committed.place;
    batch->call->bytes.len = batch->committed.answer_len;
}

static enum smc_err accept_slice(struct service *service, struct job *job, struct fault *fault)
{
    struct batch *batch = CONTAINER_OF(job, struct batch, job);
    return_to_commit(batch);
    struct batch_slice slice = batch_slice_begin(service, &batch->key);
    /* The body is checked first, so that others do not wait for our locks meanwhile. */
    if (slice.locks && batch_rows_check(&batch->rows, fault) != SMC_OK)
        return fault->code;
    for (bool room = true; room;) {
        struct batch_row row;
        batch->tried.ended = !batch_rows_next(&batch->rows, &row);
        if (batch->tried.ended)
            break;
        room = batch_slice_take(&slice, &row);
        if (room)
            report_row(batch, &row);
        submission_clear(&row.submission);
    }
    batch_slice_end(&slice);
    return batch_rows_check(&batch->rows, fault);
}

/* Rows that are committed must be reported, so after a failure the rest are refused one by one. */
static void refuse_the_rest(struct batch *batch, const struct fault *failure)
{
    for (struct batch_row row; batch_rows_next(&batch->rows, &row);) {
        if (row.fault.code == SMC_OK)
            row.fault = *failure;
        report_row(batch, &row);
        submission_clear(&row.submission);
    }
}

static void answer(struct batch *batch)
{
    struct rest_call *call = batch->call;
    writer_format(&call->bytes, "\n],\"accepted\":%zu,\"refused\":%zu", batch->tried.accepted,
                  batch->tried.place.rows_read - batch->tried.accepted);
    if (batch->rows.table) {
        writer_text(&call->bytes, ",\"ignored_columns\":");
        json_write(&call->bytes, csv_ignored_columns(batch->rows.table));
    }
    writer_text(&call->bytes, "}\n");
    call->status = 202;
    call->content_type = "application/json";
    rest_answer(call);
}

static void open_waiting(void);

static void finish(struct batch *batch)
{
    const struct fault *failure = &batch->job.fault;
    return_to_commit(batch);
    if (failure->code != SMC_OK && !batch->committed.accepted) {
        rest_refuse(batch->call, failure);
    } else {
        refuse_the_rest(batch, failure);
        answer(batch);
    }
    batch_rows_close(&batch->rows);
    free(batch);
    open_count--;
    open_waiting();
}

static void step(struct job *job)
{
    struct batch *batch = CONTAINER_OF(job, struct batch, job);
    if (job->fault.code == SMC_OK)
        batch->committed = batch->tried;
    if (job->fault.code != SMC_OK || batch->committed.ended) {
        finish(batch);
        return;
    }
    job->run = accept_slice;
    north_post(batch->call->north, batch->call->north->batches, job);
}

static void open_waiting(void)
{
    struct batch *batch = STAILQ_FIRST(&waiting);
    if (!batch || open_count == OPEN_BATCHES_MAX)
        return;
    STAILQ_REMOVE_HEAD(&waiting, link);
    open_count++;
    batch->job = (struct job){ .run = open_batch, .done = step };
    north_post(batch->call->north, batch->call->north->batches, &batch->job);
}

static void send_batch(struct rest_call *call)
{
    struct batch *batch = MEMORY_NEW(struct batch);
    batch->call = call;
    batch->rows.call = call;
    batch->key.tenant_id = call->op.who.tenant_id;
    STAILQ_INSERT_TAIL(&waiting, batch, link);
    open_waiting();
}

const struct rest_route rest_batch_routes[] = {
    { "POST", "/v1/batches", REST_TENANT, SCOPE_SEND, .handle = send_batch,
      .body_max = HTTPD_BODY_LARGE },
    { 0 },
};
