#include "northbound/dialect/twilio_message.h"

#include <time.h>

#include "gateway/base/calendar.h"
#include "gateway/base/clock.h"
#include "gateway/base/json_member.h"
#include "gateway/base/text.h"
#include "gateway/model/key.h"
#include "gateway/model/webhook.h"
#include "gateway/sms/unicode.h"
#include "northbound/http/submission.h"

enum { BODY_CHARACTERS_MAX = 1600, SID_DIGITS = 32 };

bool twilio_id_of(const char *sid, char id[UUID_SIZE])
{
    if (!text_starts_with(sid, "SM") || strcspn(sid + 2, ".") != SID_DIGITS)
        return false;
    text_format(id, UUID_SIZE, "%.8s-%.4s-%.4s-%.4s-%.12s", sid + 2, sid + 10, sid + 14, sid + 18,
                sid + 22);
    return uuid_to_bytes(id, (uint8_t[UUID_BYTES]){ 0 });
}

static void write_sid(const char *id, char out[TWILIO_SID_SIZE])
{
    text_copy(out, TWILIO_SID_SIZE, "SM");
    size_t len = strlen(out);
    for (; *id && len + 1 < TWILIO_SID_SIZE; id++)
        if (*id != '-')
            out[len++] = *id;
    out[len] = '\0';
}

/* RFC 2822. No program of ours sets a locale, so the names are English. */
static json_t *date_json(const char *rfc3339)
{
    int64_t ms;
    char text[40];
    if (!clock_parse(rfc3339, &ms))
        return json_null();
    struct tm utc = calendar_date(ms / 1000);
    strftime(text, sizeof text, "%a, %d %b %Y %H:%M:%S +0000", &utc);
    return json_string(text);
}

/* Twilio says "failed" of what never left, and "undelivered" of what was tried. */
static const char *status_of(const json_t *message)
{
    const char *status = json_member_text(message, "status");
    if (text_equal(status, "failed") || text_equal(status, "expired"))
        return json_member_integer(message, "attempts") ? "undelivered" : "failed";
    return text_equal(status, "cancelled") ? "canceled" : status;
}

static int error_code_of(const char *reason)
{
    static const int codes[CAUSE_COUNT] = {
        [CAUSE_UNREACHABLE] = 30003,
        [CAUSE_BUSY] = 30003,
        [CAUSE_NO_ANSWER] = 30003,
        [CAUSE_HUNG_UP] = 30003,
        [CAUSE_MEMORY_FULL] = 30003,
        [CAUSE_EXPIRED] = 30003,
        [CAUSE_SUSPENDED] = 30004,
        [CAUSE_ANONYMOUS] = 30004,
        [CAUSE_ADVERTISING] = 30004,
        [CAUSE_DECLINED] = 30004,
        [CAUSE_BLOCKED] = 30004,
        [CAUSE_TRANSFER_SUSPENDED] = 30004,
        [CAUSE_TRANSFER_ANONYMOUS] = 30004,
        [CAUSE_TRANSFER_REFUSED] = 30004,
        [CAUSE_UNASSIGNED] = 30005,
        [CAUSE_NOT_SUBSCRIBED] = 30006,
        [CAUSE_NOT_SMS_PHONE] = 30006,
        [CAUSE_INCOMPATIBLE] = 30006,
        [CAUSE_SHORT_NUMBER] = 30006,
        [CAUSE_FAX_ANSWERED] = 30006,
        [CAUSE_TOO_LONG_TO_SPEAK] = 30006,
        [CAUSE_NO_ROUTE] = 21612,
        [CAUSE_OPTED_OUT] = 21610,
    };
    for (int cause = 0; cause < CAUSE_COUNT; cause++)
        if (codes[cause] && text_equal(cause_info((enum cause)cause)->reason, reason))
            return codes[cause];
    return 30008;
}

/* Twilio shows a charge as negative. */
static json_t *price_json(const json_t *message)
{
    const char *price = json_member_text(message, "price");
    return !*price ? json_null()
                   : json_sprintf("%s%s", strpbrk(price, "123456789") ? "-" : "", price);
}

json_t *twilio_message_json(const json_t *message, const char *account_sid)
{
    char sid[TWILIO_SID_SIZE];
    write_sid(json_member_text(message, "id"), sid);
    const char *status = status_of(message), *reason = json_member_text(message, "reason");
    const char *created = json_member_text(message, "created_at"),
               *finished = json_member_text(message, "finished_at");
    const char *updated = *finished ? finished : created;
    bool went_wrong = text_equal(status, "failed") || text_equal(status, "undelivered");
    bool has_gone =
        text_index((const char *const[]){ "queued", "scheduled", "canceled" }, 3, status) < 0;
    json_t *text = json_object_get(message, "text");
    /* clang-format off */
    return json_pack("{ss ss sn ss sO ss so ss ss so ss so ss? so sn so s{} so so so}",
        "sid", sid,
        "account_sid", account_sid,
        "messaging_service_sid",
        "api_version", TWILIO_VERSION,
        "from", json_object_get(message, "from"),
        "to", json_member_text(message, "to"),
        "body", json_is_string(text) ? json_incref(text) : json_string(""),
        "status", status,
        "direction", text_equal(json_member_text(message, "direction"), "in") ? "inbound"
                                                                              : "outbound-api",
        "num_segments", json_sprintf("%lld", json_member_integer(message, "parts")),
        "num_media", "0",
        "error_code", went_wrong ? json_integer(error_code_of(reason)) : json_null(),
        "error_message", went_wrong ? reason : NULL,
        "price", price_json(message),
        "price_unit",
        "uri", json_sprintf(TWILIO_ACCOUNTS "%s/Messages/%s.json", account_sid, sid),
        "subresource_uris",
        "date_created", date_json(created),
        "date_sent", date_json(has_gone ? updated : ""),
        "date_updated", date_json(updated));
    /* clang-format on */
}

static size_t count_characters(const char *text)
{
    size_t count = 0;
    struct reader rest = { (const uint8_t *)text, strlen(text) };
    for (uint32_t character; unicode_read(&rest, &character);)
        count++;
    return count;
}

static enum smc_err check_form(const json_t *form, struct fault *fault)
{
    if (!*json_member_text(form, "To"))
        return fault_set(fault, SMC_ERR_TRUNCATED, "to", "A 'To' phone number is required");
    if (!*json_member_text(form, "From") && !*json_member_text(form, "MessagingServiceSid"))
        return fault_set(fault, SMC_ERR_TRUNCATED, "from",
                         "A 'From' or 'MessagingServiceSid' parameter is required");
    if (*json_member_text(form, "MediaUrl") || *json_member_text(form, "ContentSid"))
        return fault_set(fault, SMC_ERR_UNSUPPORTED, "media",
                         "only text can be sent: no MediaUrl or ContentSid");
    if (!*json_member_text(form, "Body"))
        return fault_set(fault, SMC_ERR_TRUNCATED, "text", "Message body is required");
    if (count_characters(json_member_text(form, "Body")) > BODY_CHARACTERS_MAX)
        return fault_set(fault, SMC_ERR_TOO_LONG, "text", "the body has more than %d characters",
                         BODY_CHARACTERS_MAX);
    return SMC_OK;
}

enum smc_err twilio_read_submission(const json_t *form, int tenant_id, struct submission *out,
                                    struct fault *fault)
{
    static const char *const names[][2] = {
        { "To", "to" },
        { "From", "from" },
        { "Body", "text" },
        { "StatusCallback", "callback_url" },
        { "ValidityPeriod", "valid_for" },
        { "SendAt", "send_at" },
    };
    *out = (struct submission){ .message = MESSAGE_BLANK };
    enum smc_err err = check_form(form, fault);
    if (err)
        return err;
    struct fields fields;
    json_t *ours = json_object();
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (*json_member_text(form, names[i][0]))
            json_object_set_new(ours, names[i][1],
                                json_string(json_member_text(form, names[i][0])));
    fields_open(&fields, ours, true, fault);
    err = submission_from_fields(out, &fields, tenant_id, fault);
    if (!err && message_extra_text(&out->message, EXTRA_CALLBACK_URL))
        message_set_extra(&out->message, EXTRA_CALLBACK_DIALECT,
                          json_string(webhook_dialect_names[WEBHOOK_TWILIO]));
    json_decref(ours);
    return err;
}
