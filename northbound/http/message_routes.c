/* message_routes.c - sending, reading, listing and cancelling messages. */
#include "gateway/admin/query.h"
#include "gateway/base/memory.h"
#include "gateway/model/money.h"
#include "northbound/http/sending.h"
#include "northbound/http/submission.h"

static void send_message(struct rest_call *call)
{
    struct submission submission;
    struct fields body;
    struct fault fault;
    httpd_body_fields(call->request, &body, &fault);
    fault.code = submission_from_request(&submission, call->request, &body, call->op.who.tenant_id);
    sending_start(call, &submission, &fault, NULL);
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
