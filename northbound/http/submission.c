#include "northbound/http/submission.h"

#include <string.h>

#include "gateway/base/clock.h"
#include "gateway/base/text.h"
#include "gateway/model/message_json.h"
#include "gateway/model/subscription.h"
#include "gateway/model/webhook.h"
#include "gateway/process/process.h"
#include "gateway/sms/dialplan_address.h"

enum { REFERENCE_MAX = 255 };

const char *const submission_fields[SUBMISSION_FIELD_COUNT] = {
    "to",          "text",         "from",      "box",    "send_at", "valid_for", "transliterate",
    "advertising", "callback_url", "reference", "urgent", "channel", "timezone",
};

/* The fields that still need the dial plan or the alphabet. */
struct typed {
    const char *to, *text, *from;
    int64_t box;
    bool transliterate;
};

static bool is_printable_ascii(const char *text)
{
    for (; *text; text++)
        if (*text < ' ' || *text > '~')
            return false;
    return true;
}

static void read_extras(struct fields *fields, struct message *message)
{
    const char *url = fields_url(fields, "callback_url", FIELD_OPTIONAL);
    if (url)
        message_set_extra(message, EXTRA_CALLBACK_URL, json_string(url));
    const char *reference = fields_text(fields, "reference", FIELD_OPTIONAL);
    if (reference && strlen(reference) > REFERENCE_MAX)
        fields_refuse(fields, "reference", "\"reference\" is longer than %d bytes", REFERENCE_MAX);
    else if (reference)
        message_set_extra(message, "reference", json_string(reference));
}

static void read_send_at(struct fields *fields, struct submission *out)
{
    const char *typed = fields_text(fields, "send_at", FIELD_OPTIONAL);
    const char *zone = fields_text(fields, "timezone", FIELD_OPTIONAL);
    if (typed && clock_parse_local(typed, &out->local_send_at_ms)) {
        if (!zone || !*zone)
            fields_refuse(fields, "send_at",
                          "\"send_at\" has no offset: add one, as in 2030-01-31T09:00+01:00, or "
                          "set \"timezone\" to recipient or to a zone such as Europe/Paris");
        else
            TEXT_COPY(out->local_zone, zone);
    } else if (fields_time(fields, "send_at", &out->message.send_at_ms) &&
               out->message.send_at_ms < 1) {
        out->message.send_at_ms = 1; /* 0 would stand for no time at all */
    }
}

static enum smc_err read_fields(struct fields *fields, struct typed *typed, struct submission *out)
{
    struct message *message = &out->message;
    typed->to = fields_number(fields, "to", FIELD_REQUIRED);
    typed->text = fields_text(fields, "text", FIELD_REQUIRED);
    if (typed->text && !*typed->text)
        fields_refuse(fields, "text", "\"text\" is empty");
    typed->from = fields_number(fields, "from", FIELD_OPTIONAL);
    fields_int(fields, "box", 0, 9, &typed->box);
    read_send_at(fields, out);
    if (fields_int(fields, "valid_for", 1, INT32_MAX, &out->valid_for_ms))
        out->valid_for_ms *= 1000;
    fields_bool(fields, "transliterate", &typed->transliterate);
    int advertising;
    if (fields_choice(fields, "advertising", advertising_names, ADVERTISING_COUNT, &advertising))
        message->advertising = (enum advertising)advertising;
    fields_bool(fields, "urgent", &message->urgent);
    int medium;
    if (fields_choice(fields, "channel", channel_names, CHANNEL_FAX + 1, &medium))
        message->medium = (enum channel)medium;
    read_extras(fields, message);
    subscription_read(fields, process_config()->ydt.charset, message);
    return fields_close(fields);
}

static enum smc_err read_numbers(const struct typed *typed, struct message *message,
                                 struct fault *fault)
{
    const struct config_dialplan *plan = &process_config()->dialplan;
    struct number to, from = { .box = BOX_NONE };
    enum smc_err err = dialplan_parse(plan, typed->to, "to", &to, fault);
    if (err == SMC_OK && typed->from)
        err = dialplan_parse_sender(plan, typed->from, "from", &from, fault);
    if (err != SMC_OK)
        return err;
    if (to.box != BOX_NONE && typed->box != BOX_NONE && to.box != typed->box)
        return fault_set(fault, SMC_ERR_INVALID, "box",
                         "\"box\" is %d, but the last digit of \"to\" names box %d",
                         (int)typed->box, to.box);
    TEXT_COPY(message->recipient, to.text);
    message->recipient_box = typed->box != BOX_NONE ? (int)typed->box : to.box;
    TEXT_COPY(message->sender, from.text);
    message->sender_box = from.box;
    return SMC_OK;
}

enum smc_err submission_from_fields(struct submission *out, struct fields *fields, int tenant_id,
                                    struct fault *fault)
{
    *out = (struct submission){ .message = MESSAGE_BLANK };
    out->message.origin = ORIGIN_REST;
    out->message.tenant_id = tenant_id;
    struct typed typed = { .box = BOX_NONE };
    enum smc_err err = read_fields(fields, &typed, out);
    if (err == SMC_OK)
        err = read_numbers(&typed, &out->message, fault);
    if (err != SMC_OK)
        return err;
    struct body_options options = { .transliterate = typed.transliterate,
                                    .reference = message_next_reference() };
    return body_from_text(&out->message.body, typed.text, strlen(typed.text), &options, fault);
}

void submission_write_json(struct writer *out, const struct submission *submission)
{
    message_write_json(out, submission->earlier ? submission->earlier : &submission->message);
}

enum smc_err submission_key(const struct httpd_request *request, const char **key,
                            struct fault *fault)
{
    *key = httpd_header(request, "Idempotency-Key");
    if (*key && (!**key || strlen(*key) > IDEMPOTENCY_KEY_MAX || !is_printable_ascii(*key)))
        return fault_set(fault, SMC_ERR_INVALID, "Idempotency-Key",
                         "an Idempotency-Key is 1 to %d printable ASCII characters",
                         IDEMPOTENCY_KEY_MAX);
    return SMC_OK;
}

static int hash_more(const char *bytes, size_t len, void *state)
{
    return crypto_generichash_update(state, (const uint8_t *)bytes, len);
}

void submission_digest_more(crypto_generichash_state *state, const json_t *json)
{
    json_dump_callback(json, hash_more, state, JSON_COMPACT | JSON_SORT_KEYS | JSON_ENCODE_ANY);
}

enum smc_err submission_from_request(struct submission *out, struct httpd_request *request,
                                     struct fields *body, int tenant_id)
{
    enum smc_err err = submission_from_fields(out, body, tenant_id, body->fault);
    if (err == SMC_OK)
        err = submission_key(request, &out->idempotency_key, body->fault);
    if (err != SMC_OK || !out->idempotency_key)
        return err;
    crypto_generichash_state state;
    crypto_generichash_init(&state, NULL, 0, DIGEST_BYTES);
    submission_digest_more(&state, body->object);
    crypto_generichash_final(&state, out->digest, DIGEST_BYTES);
    return SMC_OK;
}

void submission_mark_repeat(struct httpd_request *request, const struct submission *submission)
{
    if (submission->earlier)
        httpd_add_header(request, "Idempotent-Replayed", "true");
}
