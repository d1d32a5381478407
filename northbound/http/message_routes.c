/* message_routes.c - sending, reading, listing and cancelling messages. */
#include <stdlib.h>

#include "gateway/admin/query.h"
#include "gateway/base/memory.h"
#include "northbound/http/submission.h"

struct sending {
    struct job job;
    struct rest_call *call;
    struct submission submission;
};

static enum smc_err accept_one(struct service *service, struct job *job, struct fault *fault)
{
    return accept_submission(service, &CONTAINER_OF(job, struct sending, job)->submission, fault);
}

static void answer_sending(struct job *job)
{
    struct sending *sending = CONTAINER_OF(job, struct sending, job);
    struct rest_call *call = sending->call;
    if (job->fault.code == SMC_OK) {
        submission_mark_repeat(call->request, &sending->submission);
        call->status = 202;
        call->content_type = "application/json";
        submission_write_json(&call->bytes, &sending->submission);
        writer_u8(&call->bytes, '\n');
        rest_answer(call);
    } else {
        rest_refuse(call, &job->fault);
    }
    submission_clear(&sending->submission);
    free(sending);
}

static void send_message(struct rest_call *call)
{
    struct sending *sending = MEMORY_NEW(struct sending);
    sending->job.run = accept_one;
    sending->job.done = answer_sending;
    sending->call = call;

    if (submission_from_request(&sending->submission, call->request, call->who.tenant_id,
                                &sending->job.fault) == SMC_OK)
        rest_post(call, call->north->accepts, &sending->job);
    else
        answer_sending(&sending->job);
}

static enum smc_err list_messages(struct service *service, struct rest_call *call,
                                  struct fault *fault)
{
    struct fields fields;
    struct query query = { 0 };
    httpd_query_fields(call->request, &fields, fault);
    query.direction = fields_text(&fields, "direction", FIELD_OPTIONAL);
    query.status = fields_text(&fields, "status", FIELD_OPTIONAL);
    query.to = fields_number(&fields, "to", FIELD_OPTIONAL);
    query.limit = fields_text(&fields, "limit", FIELD_OPTIONAL);
    query.cursor = fields_text(&fields, "cursor", FIELD_OPTIONAL);
    if (call->who.admin)
        query.tenant = fields_text(&fields, "tenant", FIELD_OPTIONAL);
    enum smc_err err = fields_close(&fields);
    return err != SMC_OK ? err : query_messages(service, &call->who, &query, &call->result, fault);
}

static enum smc_err get_message(struct service *service, struct rest_call *call,
                                struct fault *fault)
{
    const char *id = httpd_param(call->request, "id");
    return query_message(service, &call->who, id, &call->result, fault);
}

static enum smc_err list_attempts(struct service *service, struct rest_call *call,
                                  struct fault *fault)
{
    const char *id = httpd_param(call->request, "id");
    return query_attempts(service, &call->who, id, &call->result, fault);
}

static enum smc_err cancel_message(struct service *service, struct rest_call *call,
                                   struct fault *fault)
{
    const char *id = httpd_param(call->request, "id");
    return query_cancel(service, &call->who, id, &call->result, fault);
}

const struct rest_route rest_message_routes[] = {
    { "POST", "/v1/messages", REST_TENANT, SCOPE_SEND, .handle = send_message },
    { "GET", "/v1/messages", REST_EITHER, SCOPE_READ, .work = list_messages },
    { "GET", "/v1/messages/{id}", REST_EITHER, SCOPE_READ, .work = get_message },
    { "DELETE", "/v1/messages/{id}", REST_EITHER, SCOPE_SEND, .work = cancel_message },
    { "GET", "/v1/messages/{id}/attempts", REST_EITHER, SCOPE_READ, .work = list_attempts },
    { 0 },
};
