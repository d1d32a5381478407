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

    struct operation *op = &call->op;
    httpd_body_fields(call->request, &op->fields, &sending->job.fault);
    if (!submission_from_request(&sending->submission, call->request, &op->fields,
                                 op->who.tenant_id))
        north_post(call->north, call->north->accepts, &sending->job);
    else
        answer_sending(&sending->job);
}

const struct rest_route rest_message_routes[] = {
    { "POST", "/v1/messages", REST_TENANT, SCOPE_SEND, .handle = send_message },
    { "GET", "/v1/messages", REST_EITHER, SCOPE_READ, .work = query_messages },
    { "GET", "/v1/messages/{id}", REST_EITHER, SCOPE_READ, .work = query_message },
    { "DELETE", "/v1/messages/{id}", REST_EITHER, SCOPE_SEND, .work = query_cancel },
    { "GET", "/v1/messages/{id}/attempts", REST_EITHER, SCOPE_READ, .work = query_attempts },
    { 0 },
};
