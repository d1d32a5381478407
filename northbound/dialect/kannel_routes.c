/* kannel_routes.c - Kannel's /cgi-bin/sendsms. The user is a tenant, and the password one of its
 * keys. The sentences of the answers are Kannel's, since clients compare them. */
#include <stdlib.h>

#include "gateway/base/json_member.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"
#include "northbound/dialect/kannel_request.h"
#include "northbound/http/login.h"

#define CONTENT_TYPE "text/html"

static const struct fault wrong_login = { .code = SMC_ERR_FORBIDDEN, .field = "Authorization" };

static void write_as_html(struct writer *out, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&", *text))
            writer_format(out, "&#%d;", *text);
        else
            writer_u8(out, (uint8_t)*text);
    }
}

/* Where Kannel has no such refusal, its nearest sentence is followed by our reason. */
static void write_error(struct httpd_error *error, const struct fault *fault)
{
    const char *sentence = "Request misformed, rejected: ", *reason = fault->detail;
    int status = error->status;
    error->status = 400;
    if (text_equal(fault->field, KANNEL_WORDING)) {
        sentence = "";
    } else if (text_equal(fault->field, "Authorization")) {
        error->status = 403;
        sentence = "Authorization failed for sendsms", reason = "";
    } else if (status == 429 || status >= 500) {
        error->status = 503;
        sentence = "Temporal failure, try again later.", reason = "";
    } else if (status == 402 || status == 403) {
        error->status = 403;
        sentence = "Not routable. Do not try again. ";
    } else if (text_equal(fault->field, "to")) {
        sentence = "Number(s) has/have been denied by white- and/or black-lists.", reason = "";
    }
    error->content_type = CONTENT_TYPE;
    writer_text(&error->body, sentence);
    write_as_html(&error->body, reason);
}

static const char *request_header(void *request, const char *name)
{
    return httpd_header(request, name);
}

static json_t *read_parameters(struct httpd_request *request)
{
    struct fields query;
    httpd_query_fields(request, &query, NULL);
    json_t *parameters = query.object ? json_copy(query.object) : json_object();
    kannel_read_headers(parameters, request_header, request);
    return parameters;
}

static const char *either(const json_t *parameters, const char *name, const char *short_name)
{
    return json_member_text(parameters, json_object_get(parameters, name) ? name : short_name);
}

static void authenticate(struct rest_call *call)
{
    json_t *parameters = read_parameters(call->request);
    const char *password = either(parameters, "password", "pass");
    if (*password)
        login_with_key(call, password);
    else
        login_challenge(call, &wrong_login);
    json_decref(parameters);
}

struct sending {
    struct job job;
    struct rest_call *call;
    json_t *parameters;
    struct fault misread; /* told only once the user is known to be right */
    struct submissions submissions;
    struct writer denied;
    size_t unreadable_len; /* of `denied`, before the centre refused any */
};

/* As with Kannel, it is a success if any recipient is taken. */
static enum smc_err accept_all(struct service *service, struct job *job, struct fault *fault)
{
    struct sending *sending = CONTAINER_OF(job, struct sending, job);
    const struct tenant *tenant =
        directory_tenant(&service->directory, sending->call->op.who.tenant_id);
    bool is_user =
        tenant && text_equal(tenant->name, either(sending->parameters, "username", "user"));
    *fault = is_user ? sending->misread : wrong_login;
    if (!is_user || fault->code)
        return fault->code;
    if (!*json_member_text(sending->parameters, "from") && !*tenant->default_sender)
        return fault_set(fault, SMC_ERR_INVALID, KANNEL_WORDING,
                         "Sender missing and no global set, rejected");
    bool any = false;
    sending->denied.len = sending->unreadable_len;
    for (size_t i = 0; i < sending->submissions.count; i++) {
        struct submission *submission = &sending->submissions.items[i];
        if (accept_submission(service, submission, fault))
            writer_format(&sending->denied, " %s", submission->message.recipient);
        else
            any = true;
    }
    return any ? SMC_OK : fault->code;
}

static void answer(struct job *job)
{
    struct sending *sending = CONTAINER_OF(job, struct sending, job);
    struct rest_call *call = sending->call;
    if (job->fault.code == SMC_OK) {
        call->content_type = CONTENT_TYPE;
        writer_text(&call->bytes, "0: Accepted for delivery");
        if (sending->denied.len) {
            writer_text(&call->bytes, " Denied receivers are:");
            write_as_html(&call->bytes, writer_string(&sending->denied));
        }
        rest_answer(call);
    } else {
        rest_refuse(call, &job->fault);
    }
    json_decref(sending->parameters);
    submissions_clear(&sending->submissions);
    writer_free(&sending->denied);
    free(sending);
}

static void send_texts(struct rest_call *call, bool has_body)
{
    struct sending *sending = MEMORY_NEW(struct sending);
    *sending = (struct sending){ .job = { .run = accept_all, .done = answer },
                                 .call = call,
                                 .parameters = read_parameters(call->request) };
    struct reader body;
    body.next = (const uint8_t *)httpd_body(call->request, &body.left);
    const char *type = httpd_header(call->request, "Content-Type");
    enum smc_err err =
        has_body ? kannel_read_body(sending->parameters, type ? type : "", body, &sending->misread)
                 : SMC_OK;
    if (!err)
        err = kannel_read_submissions(sending->parameters, &process_config()->dialplan,
                                      call->op.who.tenant_id, &sending->submissions,
                                      &sending->denied, &sending->misread);
    sending->misread.code = err;
    sending->unreadable_len = sending->denied.len;
    north_post(call->north, call->north->accepts, &sending->job);
}

static void get(struct rest_call *call)
{
    send_texts(call, false);
}

static void post(struct rest_call *call)
{
    send_texts(call, true);
}

const struct rest_dialect kannel_dialect = { .authenticate = authenticate,
                                             .write_error = write_error,
                                             .raw_query = true };

const struct rest_route kannel_routes[] = {
    { "GET", "/cgi-bin/sendsms", REST_TENANT, SCOPE_SEND, .handle = get, .status = 202 },
    { "POST", "/cgi-bin/sendsms", REST_TENANT, SCOPE_SEND, .handle = post, .status = 202 },
    { 0 },
};
