/* batch_routes.c - many messages in one request, as JSON or CSV.
 *
 * Each row is read, accepted and reported before the next, while the database stores those
 * before it; so only the answer grows. A transaction that fails takes its part of the answer back.
 */
#include <stdlib.h>
#include <sys/queue.h>

#include "gateway/admin/batches.h"
#include "gateway/admin/perform.h"
#include "gateway/base/memory.h"
#include "gateway/base/suggest.h"
#include "gateway/base/text.h"
#include "gateway/process/metrics.h"
#include "northbound/http/batch_dry_run.h"
#include "northbound/http/submission.h"

enum { OPEN_BATCHES_MAX = 4 };

struct progress {
    struct batch_place place;
    size_t answer_len, accepted;
    bool ended;
};

struct upload {
    STAILQ_ENTRY(upload) link;
    struct job job;
    struct rest_call *call;
    struct batch_request request;
    struct batch_sheet *sheet;
    bool dry_run;
    struct batch_rows rows;
    struct progress committed, tried;
};

/* An answer is several times larger than its request, so only a few are made at once. */
static STAILQ_HEAD(uploads, upload) waiting = STAILQ_HEAD_INITIALIZER(waiting);
static struct uploads opened = STAILQ_HEAD_INITIALIZER(opened);

/* The options change what is sent, so a repeat must have the same ones. */
static void digest_query(const json_t *query, uint8_t digest[DIGEST_BYTES])
{
    crypto_generichash_state state;
    if (!json_object_size(query))
        return;
    crypto_generichash_init(&state, NULL, 0, DIGEST_BYTES);
    crypto_generichash_update(&state, digest, DIGEST_BYTES);
    submission_digest_more(&state, query);
    crypto_generichash_final(&state, digest, DIGEST_BYTES);
}

/* Programs may send parameters that mean nothing to us. A mistyped one is left to be refused. */
static void drop_foreign_parameters(json_t *query)
{
    static const char *const options[] = { "name", "dry_run", "number_column" };
    const char *name;
    json_t *value;
    void *next;
    json_object_foreach_safe(query, next, name, value)
    {
        struct suggestion meant = { .typed = name };
        for (size_t i = 0; i < COUNT_OF(options); i++)
            suggest_consider(&meant, options[i]);
        for (size_t i = 0; i < SUBMISSION_FIELD_COUNT; i++)
            suggest_consider(&meant, submission_fields[i]);
        if (!meant.best)
            json_object_del(query, name);
    }
}

static enum smc_err read_query(struct upload *upload, struct fields *query)
{
    drop_foreign_parameters(query->object);
    const char *name = fields_text(query, "name", FIELD_OPTIONAL);
    if (name && !TEXT_COPY(upload->request.batch.name, name))
        fields_refuse(query, "name", "\"name\" is longer than %d bytes", BATCH_NAME_MAX);
    /* A bare ?dry_run must not send. */
    upload->dry_run = json_object_get(query->object, "dry_run") != NULL;
    fields_bool(query, "dry_run", &upload->dry_run);
    batch_sheet_free(upload->sheet);
    upload->sheet = httpd_body_is_csv(upload->call->request) ? batch_sheet_read(query) : NULL;
    return fields_close(query);
}

/* The operation has no fields of its own, so that the text stays out of the audit log. */
static enum smc_err open_batch(struct operation *op)
{
    struct upload *upload = rest_call_of(op)->context;
    struct httpd_request *http = upload->call->request;
    struct batch_request *request = &upload->request;
    struct fields query;
    httpd_query_fields(http, &query, op->fault);
    enum smc_err err = read_query(upload, &query);
    if (!err)
        err = submission_key(http, &request->key, op->fault);
    if (err)
        return err;
    upload->rows.request = http;
    upload->rows.sheet = upload->sheet;
    upload->rows.tenant_id = request->batch.tenant_id = op->tenant->id;
    err = batch_rows_open(&upload->rows, (size_t)op->service->config->http.max_batch_rows,
                          request->key ? request->digest : NULL, op->fault);
    upload->tried.place = upload->rows.place;
    if (err)
        return err;
    if (upload->dry_run) {
        op->audited = false;
        upload->call->bytes.len = 0;
        return batch_dry_run(op->service, &upload->rows, &upload->call->bytes, op->fault);
    }
    digest_query(query.object, request->digest);
    err = batch_open(op->service, request, op->fault);
    return err ? err : operation_answer(op, json_pack("{ss}", "id", request->batch.id));
}

static enum smc_err perform_opening(struct service *service, struct job *job, struct fault *fault)
{
    struct operation *op = &CONTAINER_OF(job, struct upload, job)->call->op;
    operation_drop_results(op);
    return perform_operation(service, op, open_batch, fault);
}

static void report_row(struct upload *upload, const struct batch_row *row)
{
    struct writer *out = &upload->call->bytes;
    writer_text(out, out->len ? ",\n" : "{\"messages\":[\n");
    if (row->fault.code)
        batch_rows_write_problem(out, row);
    else
        submission_write_json(out, &row->submission);
    upload->tried.place = upload->rows.place;
    upload->tried.answer_len = out->len;
    upload->tried.accepted += row->fault.code == SMC_OK;
}

static void return_to_commit(struct upload *upload)
{
    upload->tried = upload->committed;
    upload->rows.place = upload->committed.place;
    upload->call->bytes.len = upload->committed.answer_len;
}

static enum smc_err accept_slice(struct service *service, struct job *job, struct fault *fault)
{
    struct upload *upload = CONTAINER_OF(job, struct upload, job);
    return_to_commit(upload);
    struct batch_slice slice = batch_slice_begin(service, &upload->request);
    /* The body is checked first, so that others do not wait for our locks meanwhile. */
    if (slice.locks && batch_rows_check(&upload->rows, fault) != SMC_OK)
        return fault->code;
    for (bool room = true; room;) {
        struct batch_row row;
        upload->tried.ended = !batch_rows_next(&upload->rows, &row);
        if (upload->tried.ended)
            break;
        room = batch_slice_take(&slice, &row);
        if (room)
            report_row(upload, &row);
        submission_clear(&row.submission);
    }
    batch_slice_end(&slice, upload->tried.place.rows_read, upload->tried.accepted);
    return batch_rows_check(&upload->rows, fault);
}

/* Rows that are committed must be reported, so after a failure the rest are refused one by one. */
static void refuse_the_rest(struct upload *upload, const struct fault *failure)
{
    for (struct batch_row row; batch_rows_next(&upload->rows, &row);) {
        if (row.fault.code == SMC_OK)
            row.fault = *failure;
        report_row(upload, &row);
        submission_clear(&row.submission);
    }
}

static void answer(struct upload *upload)
{
    struct rest_call *call = upload->call;
    if (!upload->dry_run) {
        return_to_commit(upload);
        refuse_the_rest(upload, &upload->job.fault);
        writer_format(&call->bytes, "\n],\"id\":\"%s\"", upload->request.batch.id);
        batch_rows_end_answer(&call->bytes, &upload->rows, upload->tried.accepted);
    }
    metrics_count(METRIC_BATCHES, upload->dry_run ? "dry_run" : "sent", NULL);
    call->status = upload->dry_run ? 200 : 202;
    call->content_type = "application/json";
    rest_answer(call);
}

static void open_waiting(void);

static void finish(struct upload *upload)
{
    const struct fault *failure = &upload->job.fault;
    if (failure->code != SMC_OK && !upload->committed.accepted) {
        metrics_count(METRIC_BATCHES, "refused", NULL);
        rest_refuse(upload->call, failure);
    } else {
        answer(upload);
    }
    batch_rows_close(&upload->rows);
    batch_sheet_free(upload->sheet);
    STAILQ_REMOVE(&opened, upload, upload, link);
    free(upload);
    open_waiting();
}

static void step(struct job *job)
{
    struct upload *upload = CONTAINER_OF(job, struct upload, job);
    if (job->fault.code == SMC_OK)
        upload->committed = upload->tried;
    if (job->fault.code != SMC_OK || upload->committed.ended || upload->dry_run) {
        finish(upload);
        return;
    }
    job->run = accept_slice;
    north_post(upload->call->north, upload->call->north->batches, job);
}

/* No owner has more than half of the places. */
static bool may_open(const struct upload *upload)
{
    size_t all = 0, own = 0;
    for (struct upload *other = STAILQ_FIRST(&opened); other; other = STAILQ_NEXT(other, link)) {
        all++;
        own += other->job.owner == upload->job.owner;
    }
    return all < OPEN_BATCHES_MAX && own < OPEN_BATCHES_MAX / 2;
}

static void open_waiting(void)
{
    struct upload *upload = STAILQ_FIRST(&waiting);
    while (upload && !may_open(upload))
        upload = STAILQ_NEXT(upload, link);
    if (!upload)
        return;
    STAILQ_REMOVE(&waiting, upload, upload, link);
    STAILQ_INSERT_TAIL(&opened, upload, link);
    north_post(upload->call->north, upload->call->north->batches, &upload->job);
}

static void send_batch(struct rest_call *call)
{
    struct upload *upload = MEMORY_NEW(struct upload);
    upload->call = call;
    upload->job = (struct job){ .run = perform_opening, .done = step, .owner = rest_owner(call) };
    call->context = upload;
    rest_describe(call);
    STAILQ_INSERT_TAIL(&waiting, upload, link);
    open_waiting();
}

const struct rest_route rest_batch_routes[] = {
    { "POST", "/v1/batches", REST_TENANT, SCOPE_SEND, .handle = send_batch,
      .body_max = HTTPD_BODY_LARGE },
    { "POST", TENANT_PATH "/batches", REST_ADMIN, SCOPE_SEND, .handle = send_batch,
      .body_max = HTTPD_BODY_LARGE },
    { "GET", "/v1/batches", REST_EITHER, SCOPE_READ, .work = batches_list },
    { "GET", "/v1/batches/{id}", REST_EITHER, SCOPE_READ, .work = batches_show },
    { "GET", "/v1/batches/{id}/results", REST_EITHER, SCOPE_READ, .work = batches_export },
    { "POST", "/v1/batches/{id}/pause", REST_EITHER, SCOPE_SEND, .work = batches_pause },
    { "POST", "/v1/batches/{id}/resume", REST_EITHER, SCOPE_SEND, .work = batches_resume },
    { "DELETE", "/v1/batches/{id}", REST_EITHER, SCOPE_SEND, .work = batches_cancel },
    { 0 },
};
