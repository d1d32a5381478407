/* twilio_callback.c - Twilio's status callbacks and its webhooks for incoming texts: a signed form,
 * answered by TwiML. */
#include <curl/curl.h>
#include <strings.h>

#include "gateway/base/json_member.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "northbound/dialect/callback.h"
#include "northbound/dialect/form.h"
#include "northbound/dialect/twilio_message.h"
#include "northbound/dialect/twilio_signature.h"
#include "northbound/dialect/twiml.h"

static json_t *form_of(const json_t *resource)
{
    const char *sid = json_member_text(resource, "sid"),
               *status = json_member_text(resource, "status");
    json_t *form = json_pack(
        "{ss ss ss ss ss ss ss}", "MessageSid", sid, "SmsSid", sid, "AccountSid",
        json_member_text(resource, "account_sid"), "From", json_member_text(resource, "from"), "To",
        json_member_text(resource, "to"), "SmsStatus", status, "ApiVersion", TWILIO_VERSION);
    if (text_equal(status, "received"))
        json_object_update_new(form,
                               json_pack("{ss sO ss sO}", "SmsMessageSid", sid, "Body",
                                         json_object_get(resource, "body"), "NumMedia", "0",
                                         "NumSegments", json_object_get(resource, "num_segments")));
    else
        json_object_set_new(form, "MessageStatus", json_string(status));
    if (json_member_integer(resource, "error_code"))
        json_object_set_new(form, "ErrorCode",
                            json_sprintf("%lld", json_member_integer(resource, "error_code")));
    return form;
}

static void write_request(const struct callback_event *event, struct callback_request *out)
{
    const struct outbox_item *item = event->item;
    char signature[TWILIO_SIGNATURE_SIZE];
    json_t *resource = twilio_message_json(event->message, item->twilio.account_sid);
    json_t *form = form_of(resource);
    twilio_signature(item->twilio.auth_token, item->url, form, signature);
    writer_text(&out->url, item->url);
    form_write(&out->form, form);
    TEXT_FORMAT(out->header, "X-Twilio-Signature: %s", signature);
    json_decref(form);
    json_decref(resource);
}

/* Like Twilio, we take plain text as the body of one reply, and pass over JSON and the like. */
static enum smc_err read_answer(const struct callback_answer *answer, json_t *messages,
                                struct fault *fault)
{
    const char *type = answer->content_type;
    if (strncasecmp(type, "text/plain", strlen("text/plain")) != 0)
        return !*type || strcasestr(type, "xml") || strcasestr(type, "html")
                   ? twiml_read(answer->body, messages, fault)
                   : SMC_OK;
    json_t *body = json_stringn((const char *)answer->body.next, answer->body.left);
    if (!body || strlen(json_string_value(body)) < answer->body.left) {
        json_decref(body);
        return fault_set(fault, SMC_ERR_INVALID, NULL, "the answer is not UTF-8 text");
    }
    json_array_append_new(messages, json_pack("{so}", "Body", body));
    return SMC_OK;
}

/* An address in TwiML may be relative to the webhook's. */
static void resolve_callback(json_t *form, const char *base)
{
    const char *given = json_member_text(form, "StatusCallback");
    CURLU *url = memory_checked(curl_url());
    char *whole = NULL;
    if (*given && !curl_url_set(url, CURLUPART_URL, base, 0) &&
        !curl_url_set(url, CURLUPART_URL, given, 0) && !curl_url_get(url, CURLUPART_URL, &whole, 0))
        json_object_set_new(form, "StatusCallback", json_string(whole));
    curl_free(whole);
    curl_url_cleanup(url);
}

/* In Twilio's terms, a messaging service then chooses it. */
static void leave_sender_open(json_t *form)
{
    json_object_del(form, "From");
    json_object_set_new(form, "MessagingServiceSid", json_string("default"));
}

static enum smc_err read_replies(const struct callback_event *event,
                                 const struct callback_answer *answer, struct submissions *out,
                                 struct fault *fault)
{
    json_t *messages = json_array();
    json_t *parties = json_pack("{ss ss}", "To", json_member_text(event->message, "from"), "From",
                                json_member_text(event->message, "to"));
    enum smc_err err = read_answer(answer, messages, fault);
    if (!err && json_array_size(messages) > CALLBACK_REPLIES_MAX)
        err = fault_set(fault, SMC_ERR_TOO_LONG, NULL, "the TwiML has more than %d messages",
                        CALLBACK_REPLIES_MAX);
    for (size_t i = 0; !err && i < json_array_size(messages); i++) {
        json_t *form = json_array_get(messages, i);
        const char *body = json_member_text(form, "Body");
        json_object_update_missing(form, parties);
        if (callback_is_peer_label(event, json_member_text(form, "From")))
            leave_sender_open(form);
        resolve_callback(form, event->item->url);
        if (body[strspn(body, " \t\r\n")])
            err = twilio_read_submission(form, event->item->lane.tenant_id, submissions_add(out),
                                         fault);
    }
    json_decref(parties);
    json_decref(messages);
    return err;
}

const struct callback_dialect twilio_callback = { write_request, read_replies };
