/* batch_routes.c - many messages in one request, as JSON or CSV.
 *
 * The body is checked as a whole first. Its rows are then accepted a slice at a time, between
 * other submissions, so that a large batch holds up nobody and only its answer grows. While
 * one slice is with the database, the one before it is reported and the one after it is read. */
#include <malloc.h>
#include <sodium.h>
#include <stdlib.h>
#include <sys/queue.h>

#include "gateway/base/json_sink.h"
#include "gateway/base/memory.h"
#include "gateway/base/process.h"
#include "gateway/service/batch.h"
#include "northbound/http/spreadsheet.h"
#include "northbound/http/submission.h"

enum { FIRST_SLICE_ROWS = 256, SLICE_ROWS = 1024, OPEN_BATCHES_MAX = 4, TRIM_EVERY_ROWS = 16384 };

struct slice {
    size_t len;
    struct batch_row rows[SLICE_ROWS];
};

struct batch {
    STAILQ_ENTRY(batch) link;
    struct job job;
    struct rest_call *call;
    struct batch_key key;
    struct csv_reader *table; /* either this */
    json_t *items;            /* or this, which is the request's */
    size_t row_count, rows_read, accepted;
    struct slice *posted, *next;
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

/* The answer grows as the parsed request shrinks, but they do not come from the same heap. */
static void release_item(struct batch *batch)
{
    json_array_set_new(batch->items, batch->rows_read - 1, json_null());
    if (batch->rows_read % TRIM_EVERY_ROWS == 0)
        malloc_trim(0);
}

static void read_slice(struct batch *batch, struct slice *slice, size_t rows_max)
{
    for (slice->len = 0; slice->len < rows_max && batch->rows_read < batch->row_count;) {
        read_row(batch, &slice->rows[slice->len++]);
        if (batch->items)
            release_item(batch);
    }
}

static enum smc_err accept_slice(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct batch *batch = CONTAINER_OF(job, struct batch, job);
    batch_accept(service, &batch->key, batch->posted->rows, batch->posted->len);
    return SMC_OK;
}

static void write_problem(struct writer *out, const struct batch_row *row,
                          const struct fault *cause)
{
    struct fault fault = *rest_public_fault(cause);
    fault_describe(&fault, fault.code, fault.field, "row %zu: %s", row->number, fault.detail);
    json_t *problem = httpd_problem(httpd_status(&fault), &fault);
    json_object_set_new(problem, "row", json_integer((json_int_t)row->number));
    json_write(out, problem);
    json_decref(problem);
}

/* Empties the slice. The failure, if there is one, is that of every row that could be read. */
static void report_slice(struct batch *batch, struct slice *slice, const struct fault *failure)
{
    struct writer *out = &batch->call->bytes;
    for (struct batch_row *row = slice->rows; row < slice->rows + slice->len; row++) {
        const struct fault *fault = row->readable && failure->code ? failure : &row->fault;
        batch->accepted += fault->code == SMC_OK;
        writer_text(out, out->len ? ",\n" : "{\"messages\":[\n");
        if (fault->code)
            write_problem(out, row, fault);
        else
            submission_write_json(out, &row->submission);
        submission_clear(&row->submission);
    }
    slice->len = 0;
}

static void answer(struct batch *batch)
{
    struct rest_call *call = batch->call;
    writer_format(&call->bytes, "\n],\"accepted\":%zu,\"refused\":%zu", batch->accepted,
                  batch->row_count - batch->accepted);
    if (batch->table) {
        writer_text(&call->bytes, ",\"ignored_columns\":");
        json_write(&call->bytes, csv_ignored_columns(batch->table));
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
    report_slice(batch, batch->posted, failure);
    report_slice(batch, batch->next, failure);
    if (failure->code != SMC_OK && !batch->accepted) {
        rest_refuse(batch->call, failure);
    } else {
        /* What is committed must be reported, so after a failure the other rows share it. */
        while (batch->rows_read < batch->row_count) {
            read_slice(batch, batch->next, SLICE_ROWS);
            report_slice(batch, batch->next, failure);
        }
        answer(batch);
    }
    csv_close(batch->table);
    free(batch->posted);
    free(batch->next);
    if (batch->row_count >= TRIM_EVERY_ROWS)
        malloc_trim(0);
    free(batch);
    open_count--;
    open_waiting();
}

static void step(struct job *job)
{
    static const struct fault committed = { .code = SMC_OK };
    struct batch *batch = CONTAINER_OF(job, struct batch, job);
    struct north *north = batch->call->north;
    if (job->fault.code == SMC_OK && batch->rows_read == 0)
        read_slice(batch, batch->next, FIRST_SLICE_ROWS);
    if (job->fault.code != SMC_OK || batch->next->len == 0) {
        finish(batch);
        return;
    }
    struct slice *done = batch->posted;
    batch->posted = batch->next;
    batch->next = done;
    job->run = accept_slice;
    if (north->closing) {
        report_slice(batch, done, &committed);
        rest_post(batch->call, north->accepts, job); /* which fails it at once */
        return;
    }
    runner_post_now(north->accepts, job);
    report_slice(batch, done, &committed);
    read_slice(batch, batch->next, SLICE_ROWS);
}

static struct slice *slice_new(void)
{
    struct slice *slice = memory_resize(NULL, 1, sizeof *slice);
    slice->len = 0;
    return slice;
}

static void open_waiting(void)
{
    struct batch *batch = STAILQ_FIRST(&waiting);
    if (!batch || open_count == OPEN_BATCHES_MAX)
        return;
    STAILQ_REMOVE_HEAD(&waiting, link);
    open_count++;
    batch->posted = slice_new();
    batch->next = slice_new();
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
