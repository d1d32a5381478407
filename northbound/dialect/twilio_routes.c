/* twilio_routes.c - Twilio's Messages resource. Each route rewords its request for the work of our
 * own API, and rewords the answer. */
#include <sodium.h>
#include <stdlib.h>
#include <strings.h>

#include "gateway/admin/query.h"
#include "gateway/base/clock.h"
#include "gateway/base/json_member.h"
#include "gateway/base/json_sink.h"
#include "gateway/base/text.h"
#include "gateway/model/message_json.h"
#include "northbound/dialect/form.h"
#include "northbound/dialect/twilio_message.h"
#include "northbound/http/login.h"
#include "northbound/http/sending.h"

#define MESSAGES TWILIO_ACCOUNTS "{account}/Messages"

enum { LOGIN_SIZE = 128, PAGE_SIZE_DEFAULT = 50, PAGE_SIZE_MAX = 1000, DAY_MS = 24 * 3600 * 1000 };

/* The first row that fits counts. SMC_OK stands for any cause, and NULL for any field. */
static const struct {
    enum smc_err cause;
    const char *field;
    int status, code;
} errors[] = {
    { SMC_ERR_FORBIDDEN, "Authorization", 401, 20003 },
    { SMC_ERR_NOT_FOUND, NULL, 404, 20404 },
    { SMC_ERR_THROTTLED, NULL, 429, 20429 },
    { SMC_ERR_FULL, NULL, 429, 20429 },
    { SMC_ERR_UNAVAILABLE, NULL, 503, 20503 },
    { SMC_ERR_SYSTEM, NULL, 500, 20500 },
    { SMC_ERR_OPTED_OUT, NULL, 400, 21610 },
    { SMC_ERR_NO_CREDIT, NULL, 402, 20005 },
    { SMC_ERR_CONFLICT, NULL, 400, 30409 },
    { SMC_ERR_TRUNCATED, "to", 400, 21604 },
    { SMC_ERR_FORBIDDEN, "to", 400, 21408 },
    { SMC_OK, "to", 400, 21211 },
    { SMC_ERR_TRUNCATED, "from", 400, 21603 },
    { SMC_ERR_FORBIDDEN, "from", 400, 21606 },
    { SMC_OK, "from", 400, 21212 },
    { SMC_ERR_TOO_LONG, "text", 400, 21617 },
    { SMC_OK, "text", 400, 21602 },
    { SMC_OK, "callback_url", 400, 21609 },
    { SMC_ERR_FORBIDDEN, NULL, 403, 20005 },
    { SMC_OK, NULL, 400, 20001 },
};

static void write_error(struct httpd_error *error, const struct fault *fault)
{
    size_t i = 0;
    while ((errors[i].cause && errors[i].cause != fault->code) ||
           (errors[i].field && !text_equal(errors[i].field, fault->field)))
        i++;
    json_t *json =
        json_pack("{si ss so si}", "code", errors[i].code, "message", fault->detail, "more_info",
                  json_sprintf("https://www.twilio.com/docs/errors/%d", errors[i].code), "status",
                  errors[i].status);
    error->status = errors[i].status;
    error->content_type = "application/json";
    json_write(&error->body, json);
    json_decref(json);
}

static const char *account_of(const struct rest_call *call)
{
    return httpd_param(call->request, "account");
}

/* "SID:token" is one of the tenant's keys, and the SID must be the one in the path. */
static void authenticate(struct rest_call *call)
{
    static const char scheme[] = "Basic ";
    static const struct fault missing = {
        .code = SMC_ERR_FORBIDDEN,
        .field = "Authorization",
        .detail = "send the account SID of the path and its auth token, by Basic authentication"
    };
    const char *header = httpd_header(call->request, "Authorization"), *account = account_of(call);
    char login[LOGIN_SIZE] = "";
    if (header && strncasecmp(header, scheme, strlen(scheme)) == 0 &&
        sodium_base642bin((uint8_t *)login, sizeof login - 1, header + strlen(scheme),
                          strlen(header + strlen(scheme)), " ", NULL, NULL,
                          sodium_base64_VARIANT_ORIGINAL) == 0 &&
        text_starts_with(login, account) && login[strlen(account)] == ':')
        login_with_key(call, login);
    else
        login_challenge(call, &missing);
}

/* Takes the message. */
static json_t *reword(const struct rest_call *call, json_t *message)
{
    json_t *json = twilio_message_json(message, account_of(call));
    json_decref(message);
    return json;
}

static json_t *show_accepted(struct rest_call *call, const struct message *message)
{
    return reword(call, message_json(message));
}

static void create(struct rest_call *call)
{
    struct submission submission = { .message = MESSAGE_BLANK };
    struct fault fault = { 0 };
    struct fields form;
    httpd_body_fields(call->request, &form, &fault);
    if (!fault.code)
        fault.code =
            twilio_read_submission(form.object, call->op.who.tenant_id, &submission, &fault);
    sending_start(call, &submission, &fault, show_accepted);
}

static enum smc_err on_message(struct operation *op, operation_fn *work)
{
    char id[UUID_SIZE];
    if (!twilio_id_of(op->key, id))
        return operation_no_such(op, "id", "message");
    const char *sid = op->key;
    op->key = id;
    enum smc_err err = work(op);
    op->key = sid;
    return err ? err : operation_answer(op, reword(rest_call_of(op), op->result));
}

static enum smc_err fetch(struct operation *op)
{
    fields_open(&op->fields, NULL, true, op->fault);
    return on_message(op, query_message);
}

static enum smc_err update(struct operation *op)
{
    if (!text_equal(json_member_text(op->fields.object, "Status"), "canceled"))
        return fault_set(op->fault, SMC_ERR_UNSUPPORTED, NULL,
                         "the only change is Status=canceled");
    fields_open(&op->fields, NULL, true, op->fault);
    return on_message(op, query_cancel);
}

static enum smc_err absent(struct operation *op)
{
    return fault_set(op->fault, SMC_ERR_NOT_FOUND, NULL,
                     "this centre can only create, fetch, list and cancel messages");
}

/* Twilio's bounds are inclusive, to the day or to the second. `DateSent` itself means a day. */
static enum smc_err add_bound(json_t *filter, const json_t *query, const char *name,
                              struct fault *fault)
{
    char text[64], bound[CLOCK_TEXT_SIZE];
    const char *given = json_member_text(query, name);
    int64_t ms;
    if (!*given)
        return SMC_OK;
    bool is_day = !strchr(given, ':') || text_equal(name, "DateSent");
    TEXT_FORMAT(text, is_day ? "%.10sT00:00Z" : "%s", given);
    if (!clock_parse(text, &ms))
        return fault_set(fault, SMC_ERR_INVALID, name, "%s must be a date, such as 2030-01-31",
                         name);
    if (!strchr(name, '<'))
        json_object_set_new(filter, "since", json_string(clock_format(ms, bound)));
    if (!strchr(name, '>'))
        json_object_set_new(filter, "until",
                            json_string(clock_format(ms + (is_day ? DAY_MS : 1000), bound)));
    return SMC_OK;
}

static enum smc_err find_page(struct operation *op, const json_t *query, int64_t size)
{
    json_t *filter =
        json_pack("{ss ss ss so}", "to", json_member_text(query, "To"), "from",
                  json_member_text(query, "From"), "cursor", json_member_text(query, "PageToken"),
                  "limit", json_sprintf("%lld", (long long)size));
    enum smc_err err = SMC_OK;
    for (const char *const *name =
             (const char *const[]){ "DateSent", "DateSent<", "DateSent>", NULL };
         *name && !err; name++)
        err = add_bound(filter, query, *name, op->fault);
    const char *name;
    json_t *value;
    void *next;
    json_object_foreach_safe(filter, next, name, value)
    {
        if (!json_string_length(value))
            json_object_del(filter, name);
    }
    fields_open(&op->fields, filter, true, op->fault);
    op->accepts_csv = false;
    if (!err)
        err = query_messages(op);
    fields_open(&op->fields, NULL, true, op->fault);
    json_decref(filter);
    return err;
}

/* The same query, for another page. */
static json_t *page_uri(const struct operation *op, json_t *query, int64_t size, int64_t page,
                        const char *token)
{
    struct writer uri = { 0 };
    json_t *own = query ? json_copy(query) : json_object();
    json_object_set_new(own, "PageSize", json_sprintf("%lld", (long long)size));
    json_object_set_new(own, "Page", json_sprintf("%lld", (long long)page));
    json_object_del(own, "PageToken");
    if (*token)
        json_object_set_new(own, "PageToken", json_string(token));
    writer_format(&uri, TWILIO_ACCOUNTS "%s/Messages.json?", op->key);
    form_write(&uri, own);
    json_t *json = json_string(writer_string(&uri));
    writer_free(&uri);
    json_decref(own);
    return json;
}

static enum smc_err list(struct operation *op)
{
    json_t *query = op->fields.object;
    const char *token = json_member_text(query, "PageToken"),
               *asked_size = json_member_text(query, "PageSize");
    int64_t size = PAGE_SIZE_DEFAULT, page = 0;
    if (*asked_size && !text_to_int(asked_size, 1, INT32_MAX, &size))
        return fault_set(op->fault, SMC_ERR_INVALID, "PageSize", "PageSize must be from 1 to %d",
                         PAGE_SIZE_MAX);
    size = size < PAGE_SIZE_MAX ? size : PAGE_SIZE_MAX;
    text_to_int(json_member_text(query, "Page"), 0, INT32_MAX, &page);
    if (page && !*token)
        return fault_set(op->fault, SMC_ERR_INVALID, "Page",
                         "follow next_page_uri to reach a later page");
    enum smc_err err = find_page(op, query, size);
    if (err)
        return err;

    json_t *ours = op->result, *found = json_object_get(ours, "messages"), *messages = json_array();
    for (size_t i = 0; i < json_array_size(found); i++)
        json_array_append_new(messages, twilio_message_json(json_array_get(found, i), op->key));
    const char *next = json_member_text(ours, "next");
    json_int_t start = page * size, count = (json_int_t)json_array_size(messages);
    /* clang-format off */
    op->result = json_pack("{so sI sI sI sI so so sn so}",
        "messages", messages,
        "page", (json_int_t)page,
        "page_size", (json_int_t)size,
        "start", start,
        "end", count ? start + count - 1 : start,
        "uri", page_uri(op, query, size, page, token),
        "first_page_uri", page_uri(op, query, size, 0, ""),
        "previous_page_uri",
        "next_page_uri", *next ? page_uri(op, query, size, page + 1, next) : json_null());
    /* clang-format on */
    json_decref(ours);
    return SMC_OK;
}

const struct rest_dialect twilio_dialect = { .authenticate = authenticate,
                                             .challenge = "Basic realm=\"Twilio API\"",
                                             .write_error = write_error };

const struct rest_route twilio_routes[] = {
    { "POST", MESSAGES ".json", REST_TENANT, SCOPE_SEND, .handle = create, .status = 201 },
    { "GET", MESSAGES ".json", REST_TENANT, SCOPE_READ, .work = list },
    { "GET", MESSAGES "/{sid}", REST_TENANT, SCOPE_READ, .work = fetch },
    { "POST", MESSAGES "/{sid}", REST_TENANT, SCOPE_SEND, .work = update },
    { "DELETE", MESSAGES "/{sid}", REST_TENANT, .work = absent },
    { "GET", TWILIO_ACCOUNTS "{account}/{resource}", REST_TENANT, .work = absent },
    { "POST", TWILIO_ACCOUNTS "{account}/{resource}", REST_TENANT, .work = absent },
    { 0 },
};
