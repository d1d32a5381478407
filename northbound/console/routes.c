/* routes.c - for the send form: a count of parts, and the operator sending as a tenant. */
#include <string.h>

#include "gateway/model/message_json.h"
#include "northbound/http/submission.h"

static json_t *describe_body(const struct body *body)
{
    const struct user_data *last = &body->parts[body->count - 1];
    enum alphabet alphabet = dcs_alphabet(last->dcs);
    struct writer payload = { 0 }, text = { 0 };
    user_data_payload(last, &payload);
    body_text(body, &text);
    size_t room = user_data_room(last->dcs, user_data_header(last).left) - payload.len;
    json_t *json = json_pack("{ss sI sI ss%}", "encoding", alphabet_name(alphabet), "parts",
                             (json_int_t)body->count, "room",
                             (json_int_t)(alphabet == ALPHABET_UCS2 ? room / 2 : room), "text",
                             writer_string(&text), text.len);
    writer_free(&payload);
    writer_free(&text);
    return json;
}

/* Asked at every pause in typing, so it stays off the database and out of the audit log. */
static void preview_text(struct rest_call *call)
{
    struct fault fault;
    struct fields fields;
    struct body_options options = { 0 };
    struct body body = { 0 };
    httpd_body_fields(call->request, &fields, &fault);
    const char *text = fields_text(&fields, "text", FIELD_REQUIRED);
    if (text && !*text)
        fields_refuse(&fields, "text", "\"text\" is empty");
    fields_bool(&fields, "transliterate", &options.transliterate);
    if (fields_close(&fields) != SMC_OK || !text ||
        body_from_text(&body, text, strlen(text), &options, &fault) != SMC_OK) {
        rest_refuse(call, &fault);
        return;
    }
    call->op.result = describe_body(&body);
    body_free(&body);
    rest_answer(call);
}

static enum smc_err send_as_tenant(struct operation *op)
{
    struct httpd_request *request = rest_call_of(op)->request;
    struct submission submission;
    enum smc_err err = submission_from_request(&submission, request, &op->fields, op->tenant->id);
    if (!err)
        err = accept_submission(op->service, &submission, op->fault);
    if (!err) {
        submission_mark_repeat(request, &submission);
        op->result = message_json(submission.earlier ? submission.earlier : &submission.message);
    }
    submission_clear(&submission);
    return err;
}

const struct rest_route rest_console_routes[] = {
    { "POST", "/v1/previews", REST_EITHER, SCOPE_SEND, .handle = preview_text },
    { "POST", TENANT_PATH "/messages", REST_ADMIN, SCOPE_SEND, .work = send_as_tenant,
      .status = 202 },
    { 0 },
};
