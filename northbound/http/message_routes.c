/* message_routes.c - sending, reading, listing and cancelling messages. */
#include <stdlib.h>

#include "gateway/admin/query.h"
#include "gateway/base/memory.h"
#include "gateway/model/money.h"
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

static enum smc_err quote_message(struct operation *op)
{
    struct submission submission;
    const struct message *message = &submission.message;
    op->audited = false; /* It changes nothing. */
    enum smc_err err = submission_from_fields(&submission, &op->fields, op->tenant->id, op->fault);
    if (!err)
        err = accept_quote(op->service, &submission, op->fault);
    if (!err)
        op->result =
            json_pack("{ss ss sI so}", "to", message->recipient, "encoding",
                      alphabet_name(dcs_alphabet(message->body.parts[0].dcs)), "parts",
                      (json_int_t)message->body.count, "price", money_json(message->price));
    submission_clear(&submission);
    return err;
}

const struct rest_route rest_message_routes[] = {
    { "POST", "/v1/messages", REST_TENANT, SCOPE_SEND, .handle = send_message },
    { "POST", "/v1/quotes", REST_TENANT, SCOPE_SEND, .work = quote_message },
    { "POST", TENANT_PATH "/quotes", REST_ADMIN, .work = quote_message },
    { "GET", "/v1/messages", REST_EITHER, SCOPE_READ, .work = query_messages },
    { "GET", "/v1/messages/{id}", REST_EITHER, SCOPE_READ, .work = query_message },
    { "DELETE", "/v1/messages/{id}", REST_EITHER, SCOPE_SEND, .work = query_cancel },
    { "GET", "/v1/messages/{id}/attempts", REST_EITHER, SCOPE_READ, .work = query_attempts },
    { 0 },
};
