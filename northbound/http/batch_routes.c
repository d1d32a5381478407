/* batch_routes.c - many messages in one request, as JSON or CSV.
 *
 * The body is checked as a whole first. Its rows are then accepted a slice at a time, between
 * other submissions, so that a large batch holds up nobody and only its answer grows. */
#include <sodium.h>
#include <stdlib.h>
#include <sys/queue.h>

#include "gateway/base/memory.h"
#include "gateway/base/process.h"
#include "gateway/service/batch.h"
#include "northbound/http/spreadsheet.h"
#include "northbound/http/submission.h"

enum { SLICE_ROWS = 256, OPEN_BATCHES_MAX = 4 };

struct batch {
    STAILQ_ENTRY(batch) link;
    struct job job;
    struct rest_call *call;
    struct batch_key key;
    struct csv_reader *table; /* either this */
    json_t *items;            /* or this, which is the request's */
    size_t row_count, rows_read, accepted;
    struct batch_row *slice;
    size_t slice_len;
};

/* A parsed body is many times larger than its text, so only a few are open at once. */
static STAILQ_HEAD(, batch) waiting = STAILQ_HEAD_INITIALIZER(waiting);
static size_t open_count;

static enum smc_err open_table(struct batch *batch, size_t rows_max, struct fault *fault)
{
    struct httpd_request *request = batch->call->request;
    struct csv_options options = { .columns = submission_fields,
                                   .column_count = SUBMISSION_FIELD_COUNT,
                                   .required_count = SUBMISSION_REQUIRED_COUNT,
                                   .rows_max = rows_max };
    csv_close(batch->table);
    batch->table = NULL;
    enum smc_err err = spreadsheet_open(request, options, &batch->table, fault);
    if (err != SMC_OK)
        return err;
    batch->row_count = csv_row_count(batch->table);
    size_t len;
    const char *body = httpd_body(request, &len);
    if (batch->key.text)
        crypto_generichash(batch->key.digest, DIGEST_BYTES, (const uint8_t *)body, len, NULL, 0);
    return SMC_OK;
}

static enum smc_err open_items(struct batch *batch, size_t rows_max, struct fault *fault)
{
    struct fields fields;
    httpd_body_fields(batch->call->request, &fields, fault);
    batch->items = fields_array(&fields, "messages", FIELD_REQUIRED);
    enum smc_err err = fields_close(&fields);
    if (err != SMC_OK)
        return err;
    batch->row_count = json_array_size(batch->items);
    if (batch->row_count > rows_max)
        return fault_set(fault, SMC_ERR_TOO_LONG, NULL, "more than %zu messages: split the batch",
                         rows_max);
    if (batch->key.text)
        submission_digest(batch->items, batch->key.digest);
    return SMC_OK;
}

static enum smc_err open_batch(struct service *service, struct job *job, struct fault *fault)
{
    struct batch *batch = CONTAINER_OF(job, struct batch, job);
    struct rest_call *call = batch->call;
    size_t rows_max = (size_t)service->config->http.max_batch_rows;
    enum smc_err err = submission_key(call->request, &batch->key.text, fault);
    if (err == SMC_OK)
        err = spreadsheet_is_sent(call->request) ? open_table(batch, rows_max, fault)
                                                 : open_items(batch, rows_max, fault);
    if (err == SMC_OK && !batch->row_count)
        return fault_set(fault, SMC_ERR_INVALID, "messages", "the batch has no messages");
    return err != SMC_OK ? err : batch_claim_key(service, &batch->key, fault);
}

static enum smc_err next_fields(struct batch *batch, struct batch_row *row, struct fields *fields)
{
    row->number = ++batch->rows_read;
    if (!batch->table) {
        fields_open(fields, json_array_get(batch->items, row->number - 1), false, &row->fault);
        return SMC_OK;
    }
    struct csv_row read;
    csv_next(batch->table, &read);
    row->number = read.number;
    row->fault = read.fault;
    fields_open(fields, read.cells, true, &row->fault);
    const struct config_dialplan *plan = &process_config()->dialplan;
    if (read.cells && spreadsheet_mend_number(plan, read.cells, "to", &row->fault) == SMC_OK)
        spreadsheet_mend_number(plan, read.cells, "from", &row->fault);
    return row->fault.code;
}

static void read_row(struct batch *batch, struct batch_row *row)
{
    struct fields fields;
    struct submission *submission = &row->submission;
    *row = (struct batch_row){ 0 };
    row->readable = next_fields(batch, row, &fields) == SMC_OK &&
                    submission_from_fields(submission, &fields, batch->call->who.tenant_id,
                                           &row->fault) == SMC_OK;
}

static void read_slice(struct batch *batch)
{
    for (batch->slice_len = 0;
         batch->slice_len < SLICE_ROWS && batch->rows_read < batch->row_count;)
        read_row(batch, &batch->slice[batch->slice_len++]);
}

static enum smc_err accept_slice(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct batch *batch = CONTAINER_OF(job, struct batch, job);
    batch_accept(service, &batch->key, batch->slice, batch->slice_len);
    return SMC_OK;
}

static json_t *row_problem(const struct batch_row *row, const struct fault *cause)
{
    struct fault fault = *rest_public_fault(cause);
    fault_describe(&fault, fault.code, fault.field, "row %zu: %s", row->number, fault.detail);
    json_t *problem = httpd_problem(httpd_status(&fault), &fault);
    json_object_set_new(problem, "row", json_integer((json_int_t)row->number));
    return problem;
}

/* The job's fault, if it has one, is that of every row that could be read. */
static void report_slice(struct batch *batch)
{
    struct writer *out = &batch->call->bytes;
    const struct fault *failure = &batch->job.fault;
    for (struct batch_row *row = batch->slice; row < batch->slice + batch->slice_len; row++) {
        const struct fault *fault = row->readable && failure->code ? failure : &row->fault;
        json_t *entry = fault->code ? row_problem(row, fault) : submission_json(&row->submission);
        batch->accepted += fault->code == SMC_OK;
        writer_text(out, out->len ? ",\n" : "{\"messages\":[\n");
        httpd_write_json(out, entry);
        json_decref(entry);
        submission_clear(&row->submission);
    }
}

static void answer(struct batch *batch)
{
    struct rest_call *call = batch->call;
    writer_format(&call->bytes, "\n],\"accepted\":%zu,\"refused\":%zu", batch->accepted,
                  batch->row_count - batch->accepted);
    if (batch->table) {
        writer_text(&call->bytes, ",\"ignored_columns\":");
        httpd_write_json(&call->bytes, csv_ignored_columns(batch->table));
    }
    writer_text(&call->bytes, "}\n");
    call->status = 202;
    call->content_type = "application/json";
    rest_answer(call);
}

static void open_waiting(void);

static void finish(struct batch *batch)
{
    if (batch->job.fault.code != SMC_OK && !batch->accepted) {
        rest_refuse(batch->call, &batch->job.fault);
    } else {
        /* What is committed must be reported, so after a failure the other rows share it. */
        while (batch->rows_read < batch->row_count) {
            read_slice(batch);
            report_slice(batch);
        }
        answer(batch);
    }
    csv_close(batch->table);
    free(batch->slice);
    free(batch);
    open_count--;
    open_waiting();
}

static void step(struct job *job)
{
    struct batch *batch = CONTAINER_OF(job, struct batch, job);
    report_slice(batch);
    if (job->fault.code != SMC_OK || batch->rows_read == batch->row_count) {
        finish(batch);
        return;
    }
    read_slice(batch);
    job->run = accept_slice;
    rest_post(batch->call, batch->call->north->accepts, job);
}

static void open_waiting(void)
{
    struct batch *batch = STAILQ_FIRST(&waiting);
    if (!batch || open_count == OPEN_BATCHES_MAX)
        return;
    STAILQ_REMOVE_HEAD(&waiting, link);
    open_count++;
    batch->slice = memory_resize(NULL, SLICE_ROWS, sizeof *batch->slice);
    batch->job = (struct job){ .run = open_batch, .done = step };
    rest_post(batch->call, batch->call->north->queries, &batch->job);
}

static void send_batch(struct rest_call *call)
{
    struct batch *batch = MEMORY_NEW(struct batch);
    batch->call = call;
    batch->key.tenant_id = call->who.tenant_id;
    STAILQ_INSERT_TAIL(&waiting, batch, link);
    open_waiting();
}

const struct rest_route rest_batch_routes[] = {
    { "POST", "/v1/batches", REST_TENANT, SCOPE_SEND, .handle = send_batch,
      .body_max = HTTPD_BODY_LARGE },
    { 0 },
};
