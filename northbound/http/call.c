#include "northbound/http/call.h"

#include <stdlib.h>

#include "gateway/admin/perform.h"
#include "gateway/base/text.h"

static void drop_result(struct rest_call *call)
{
    operation_drop_results(&call->op);
    writer_free(&call->bytes);
}

void rest_answer(struct rest_call *call)
{
    int status = call->status ? call->status : call->route->status;
    if (!status)
        status = call->op.created ? 201 : call->op.result || call->content_type ? 200 : 204;
    if (*call->op.etag)
        httpd_add_header(call->request, "ETag", call->op.etag);
    if (call->op.columns)
        httpd_answer_spool(call->request, &call->op.table);
    else if (call->content_type)
        httpd_answer_bytes(call->request, status, call->content_type, call->bytes.bytes,
                           call->bytes.len);
    else
        httpd_answer_json(call->request, status, json_incref(call->op.result));
    operation_drop_results(&call->op);
    free(call);
}

const struct fault *rest_public_fault(const struct fault *fault)
{
    static const struct fault away = {
        .code = SMC_ERR_UNAVAILABLE,
        .detail = "the database is not available; try again shortly",
    };
    static const struct fault broken = {
        .code = SMC_ERR_SYSTEM,
        .detail = "the request failed inside the server; its log has the cause",
    };
    static const struct fault keyless = {
        .code = SMC_ERR_UNAVAILABLE,
        .detail = "this node cannot decrypt the stored secrets; check its secret key",
    };
    if (fault->code == keyless.code && text_equal(fault->field, "database.secret_key"))
        return &keyless;
    return fault->code == away.code ? &away : fault->code == broken.code ? &broken : fault;
}

void rest_refuse(struct rest_call *call, const struct fault *fault)
{
    if (rest_public_fault(fault) == fault)
        httpd_set_errors(call->request, json_incref(call->op.errors));
    httpd_answer_fault(call->request, rest_public_fault(fault));
    drop_result(call);
    free(call);
}

static enum smc_err run_work(struct service *service, struct job *job, struct fault *fault)
{
    struct rest_call *call = CONTAINER_OF(job, struct rest_call, job);
    drop_result(call);
    bool reads = text_equal(call->op.method, "GET");
    (reads ? httpd_query_fields : httpd_body_fields)(call->request, &call->op.fields, fault);
    return perform_operation(service, &call->op, call->work, fault);
}

static void work_done(struct job *job)
{
    struct rest_call *call = CONTAINER_OF(job, struct rest_call, job);
    if (job->fault.code == SMC_OK && call->op.unfinished) {
        call->op.resumed = true;
        north_post(call->north, call->runner, job);
        return;
    }
    /* A key revoked here is dead by the next request, however late the announcement comes. */
    if (call->op.audited)
        key_cache_drop(call->keys);
    if (job->fault.code == SMC_OK)
        rest_answer(call);
    else
        rest_refuse(call, &job->fault);
}

void rest_describe(struct rest_call *call)
{
    const struct rest_route *route = call->route;
    struct operation *op = &call->op;
    op->method = route->method;
    op->pattern = route->pattern;
    op->address = httpd_peer(call->request, call->address);
    op->key = httpd_last_param(call->request);
    if (text_starts_with(route->pattern, TENANT_PATH))
        op->tenant_name = httpd_param(call->request, "name");
    const char *accepted = httpd_header(call->request, "Accept");
    op->accepts_csv = accepted && text_starts_with(accepted, "text/csv");
    op->audited = !text_equal(op->method, "GET") && (op->who.admin || route->scope & SCOPE_MANAGE);
    op->if_match = httpd_header(call->request, "If-Match");
    op->if_none_match = httpd_header(call->request, "If-None-Match");
}

int rest_owner(const struct rest_call *call)
{
    return call->op.who.admin ? OWNER_OPERATOR : call->op.who.tenant_id;
}

void rest_run(struct rest_call *call, struct runner *runner, operation_fn *work)
{
    rest_describe(call);
    call->work = work;
    call->runner = runner;
    call->job = (struct job){ .run = run_work, .done = work_done, .owner = rest_owner(call) };
    north_post(call->north, runner, &call->job);
}

static unsigned scope_needed(const struct rest_route *route, const struct principal *who)
{
    bool only_reads = text_equal(route->method, "GET") && !route->shows_secret;
    if (route->access == REST_ANYONE)
        return 0;
    if (route->access == REST_ADMIN && !route->scope)
        return only_reads ? SCOPE_READ : SCOPE_MANAGE;
    return who->admin && only_reads && route->scope ? SCOPE_READ : route->scope;
}

static enum smc_err check_access(const struct rest_route *route, const struct principal *who,
                                 struct fault *fault)
{
    if (route->access == REST_ADMIN && !who->admin)
        return fault_set(fault, SMC_ERR_FORBIDDEN, "Authorization", "this needs the admin token");
    if (route->access == REST_TENANT && who->admin)
        return fault_set(fault, SMC_ERR_FORBIDDEN, "Authorization",
                         "this needs a tenant's API key, not the admin token");
    unsigned lacking = scope_needed(route, who) & ~who->scopes;
    if (lacking)
        return fault_set(fault, SMC_ERR_FORBIDDEN, "Authorization",
                         "this needs a key with the scope \"%s\"",
                         lacking & SCOPE_SEND   ? "send"
                         : lacking & SCOPE_READ ? "read"
                                                : "manage");
    return SMC_OK;
}

void rest_admit(struct rest_call *call)
{
    struct fault fault;
    if (check_access(call->route, &call->op.who, &fault) != SMC_OK) {
        rest_refuse(call, &fault);
    } else if (call->screening) {
        /* The body may take long, so a new call checks the key again once it is whole. */
        httpd_admit(call->request, rest_owner(call));
        free(call);
    } else if (call->route->handle) {
        call->route->handle(call);
    } else {
        rest_run(call, call->north->queries, call->route->work);
    }
}
