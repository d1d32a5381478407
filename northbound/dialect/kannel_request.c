#include "northbound/dialect/kannel_request.h"

#include <stdlib.h>
#include <strings.h>

#include "gateway/base/clock.h"
#include "gateway/base/json_member.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/http/fields.h"
#include "gateway/model/webhook.h"
#include "gateway/sms/dialplan_address.h"
#include "northbound/dialect/form.h"

#define REFUSE(fault, ...) fault_set(fault, SMC_ERR_INVALID, KANNEL_WORDING, __VA_ARGS__)

enum { MINUTE_MS = 60000 };

static const struct {
    const char *event;
    int type;
} reports[] = {
    { EVENT_NAME_ACCEPTED, KANNEL_ACCEPTED },  { "message.sent", KANNEL_BUFFERED },
    { "message.delivered", KANNEL_DELIVERED }, { "message.failed", KANNEL_FAILED },
    { "message.expired", KANNEL_FAILED },      { "message.cancelled", KANNEL_FAILED },
};

int kannel_report_type(const char *event)
{
    for (size_t i = 0; i < COUNT_OF(reports); i++)
        if (text_equal(reports[i].event, event))
            return reports[i].type;
    return 0;
}

static void set_header(json_t *parameters, const char *name, const char *value)
{
    char *copy = memory_text(value);
    size_t len = strlen(copy);
    if (text_equal(name, "udh")) { /* it is percent-encoded, as in a query */
        len = 0;
        for (const char *at = value; *at; at++) {
            bool escaped = *at == '%' && strspn(at + 1, "0123456789abcdefABCDEF") >= 2;
            copy[len++] = (char)(escaped      ? strtol((char[]){ at[1], at[2], 0 }, NULL, 16)
                                 : *at == '+' ? ' '
                                              : *at);
            at += escaped ? 2 : 0;
        }
    }
    json_object_set_new(parameters, name, json_stringn_nocheck(copy, len));
    free(copy);
}

void kannel_read_headers(json_t *parameters, const char *(*header)(void *arg, const char *name),
                         void *arg)
{
    static const char *const names[] = { "username", "password", "from",     "to",       "coding",
                                         "udh",      "mclass",   "mwi",      "pid",      "alt-dcs",
                                         "rpi",      "compress", "validity", "deferred", "priority",
                                         "dlr-mask", "dlr-url" };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        char name[32];
        TEXT_FORMAT(name, "X-Kannel-%s", names[i]);
        const char *value = header(arg, name);
        if (value)
            set_header(parameters, names[i], value);
    }
}

static bool has_type(const char *content_type, const char *media_type)
{
    return strncasecmp(content_type, media_type, strlen(media_type)) == 0;
}

enum smc_err kannel_read_body(json_t *parameters, const char *content_type, struct reader body,
                              struct fault *fault)
{
    bool is_data = has_type(content_type, "application/octet-stream");
    if (!is_data && !has_type(content_type, "text/plain") && !has_type(content_type, "text/html"))
        return REFUSE(fault, "Invalid content-type");
    const char *bytes = body.left ? (const char *)body.next : "",
               *named = strcasestr(content_type, "charset=");
    json_object_set_new(parameters, "text", json_stringn_nocheck(bytes, body.left));
    if (is_data && !json_object_get(parameters, "coding"))
        json_object_set_new(parameters, "coding", json_string("1"));
    if (named) {
        named += strlen("charset=");
        named += *named == '"';
        json_object_set_new(parameters, "charset",
                            json_stringn_nocheck(named, strcspn(named, "\"; ")));
    } else if (!is_data && !text_equal(json_member_text(parameters, "coding"), "2")) {
        bool is_utf8 = text_valid_utf8_len(bytes, body.left) == body.left;
        json_object_set_new(parameters, "charset", json_string(is_utf8 ? "UTF-8" : "ISO-8859-1"));
    }
    return SMC_OK;
}

struct terms {
    struct kannel_coding coding;
    int64_t pid, validity, deferred, dlr_mask;
};

/* Two parameters also have an older name, without the hyphen. */
static const char *text_of(const json_t *parameters, const char *name)
{
    const char *older = text_equal(name, "dlr-mask")  ? "dlrmask"
                        : text_equal(name, "dlr-url") ? "dlrurl"
                                                      : name;
    return json_member_text(parameters, json_object_get(parameters, name) ? name : older);
}

/* Kannel passes over a value that is no number. */
static enum smc_err read_terms(const json_t *parameters, struct terms *terms, struct fault *fault)
{
    int64_t unused;
    const struct {
        const char *name, *title;
        int64_t max, *value;
    } numbers[] = {
        { "mclass", "MClass", 3, &terms->coding.mclass },
        { "pid", "PID", UINT8_MAX, &terms->pid },
        { "rpi", "RPI", 2, &unused },
        { "alt-dcs", "Alt-DCS", 1, &terms->coding.alt_dcs },
        { "mwi", "MWI", 7, &terms->coding.mwi },
        { "coding", "Coding", 2, &terms->coding.coding },
        { "compress", "Compress", 1, &terms->coding.compress },
        { "validity", "Validity", INT32_MAX, &terms->validity },
        { "deferred", "Deferred", INT32_MAX, &terms->deferred },
        { "dlr-mask", "DLR-Mask", UINT8_MAX, &terms->dlr_mask },
        { "priority", "Priority", 3, &unused },
    };
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        const char *text = text_of(parameters, numbers[i].name);
        char *end;
        int64_t value = strtoll(text, &end, 10);
        *numbers[i].value = end == text ? KANNEL_UNSET : value;
        if (value < KANNEL_UNSET || value > numbers[i].max)
            return REFUSE(fault, "%s field misformed, rejected", numbers[i].title);
    }
    return SMC_OK;
}

/* A + that was not escaped has become the space before the number. */
static enum smc_err read_number(const struct config_dialplan *plan, const char *typed,
                                bool after_space, const char *field, struct number *out,
                                struct fault *fault)
{
    char with_plus[2 * NUMBER_SIZE];
    if (after_space && strlen(typed) > 8 && TEXT_FORMAT(with_plus, "+%s", typed) &&
        !dialplan_parse(plan, with_plus, field, out, NULL))
        return SMC_OK;
    if (text_valid_utf8_len(typed, strlen(typed)) < strlen(typed))
        return fault_set(fault, SMC_ERR_INVALID, field, "it is not valid UTF-8");
    return (text_equal(field, "from") ? dialplan_parse_sender : dialplan_parse)(plan, typed, field,
                                                                                out, fault);
}

/* Kannel reports the recipient as it was typed, which the centre does not keep. So %p and %q are
 * filled in now. */
static json_t *url_for(const char *url, const char *typed)
{
    struct writer out = { 0 };
    for (const char *at = url; *at; at++) {
        if (*at == '%' && (at[1] == 'p' || at[1] == 'q') && !typed[strspn(typed, "+-0123456789")]) {
            bool gains_plus = *++at == 'q' && text_starts_with(typed, "00");
            writer_text(&out, gains_plus ? "%2B" : "");
            form_escape(&out, typed + (gains_plus ? 2 : 0), strlen(typed) - (gains_plus ? 2 : 0));
        } else {
            writer_u8(&out, (uint8_t)*at);
            if (*at == '%' && at[1] == '%')
                writer_u8(&out, (uint8_t) * ++at);
        }
    }
    json_t *json = json_string(writer_string(&out));
    writer_free(&out);
    return json;
}

static enum smc_err read_callback(const json_t *parameters, int64_t mask, struct message *message,
                                  struct fault *fault)
{
    const char *url = text_of(parameters, "dlr-url");
    if (mask <= 0 || !*url)
        return SMC_OK;
    struct fields fields;
    json_t *object = json_pack("{so}", "dlr-url", json_string_nocheck(url)), *events = json_array();
    fields_open(&fields, object, true, fault);
    fields_url(&fields, "dlr-url", FIELD_REQUIRED);
    enum smc_err err = fields_close(&fields);
    json_decref(object);
    for (size_t i = 0; i < COUNT_OF(reports); i++)
        if (mask & reports[i].type)
            json_array_append_new(events, json_string(reports[i].event));
    message_set_extra(message, EXTRA_CALLBACK_EVENTS, events);
    message_set_extra(message, EXTRA_CALLBACK_DIALECT,
                      json_string(webhook_dialect_names[WEBHOOK_KANNEL]));
    return err;
}

/* All but the recipient. */
static enum smc_err read_pattern(const json_t *parameters, const struct config_dialplan *plan,
                                 struct submission *out, struct fault *fault)
{
    struct message *message = &out->message;
    struct terms terms;
    struct number sender = { .box = BOX_NONE };
    const char *from = json_member_text(parameters, "from");
    enum smc_err err = read_terms(parameters, &terms, fault);
    if (!err && *from)
        err = read_number(plan, from + (*from == ' '), *from == ' ', "from", &sender, fault);
    if (!err)
        err = read_callback(parameters, terms.dlr_mask, message, fault);
    if (!err)
        err = kannel_read_content(parameters, terms.coding, &message->body, fault);
    if (err)
        return err;
    message->origin = ORIGIN_REST;
    TEXT_COPY(message->sender, sender.text);
    message->sender_box = sender.box;
    message->pid = terms.pid > 0 ? (uint8_t)terms.pid : 0;
    message->send_at_ms = terms.deferred > 0 ? clock_common_ms() + terms.deferred * MINUTE_MS : 0;
    out->valid_for_ms = terms.validity > 0 ? terms.validity * MINUTE_MS : 0;
    return SMC_OK;
}

static bool has_recipient(const struct submissions *list, const struct number *to)
{
    for (size_t i = 0; i < list->count; i++)
        if (text_equal(list->items[i].message.recipient, to->text) &&
            list->items[i].message.recipient_box == to->box)
            return true;
    return false;
}

static void add_copy(struct submissions *list, const struct submission *pattern,
                     const struct number *to, const char *typed, const char *url)
{
    struct submission *copy = submissions_add(list);
    copy->message = message_derive(&pattern->message);
    copy->valid_for_ms = pattern->valid_for_ms;
    TEXT_COPY(copy->message.recipient, to->text);
    copy->message.recipient_box = to->box;
    if (message_extra_text(&copy->message, EXTRA_CALLBACK_DIALECT))
        message_set_extra(&copy->message, EXTRA_CALLBACK_URL, url_for(url, typed));
}

enum smc_err kannel_read_submissions(const json_t *parameters, const struct config_dialplan *plan,
                                     int tenant_id, struct submissions *out, struct writer *denied,
                                     struct fault *fault)
{
    const char *recipients = json_string_value(json_object_get(parameters, "to"));
    if (!recipients)
        return REFUSE(fault, "Missing receiver number, rejected");
    if (!recipients[strspn(recipients, " ")])
        return REFUSE(fault, "Empty receiver number not allowed, rejected");
    struct submission pattern = { .message = MESSAGE_BLANK };
    pattern.message.tenant_id = tenant_id;
    enum smc_err err = read_pattern(parameters, plan, &pattern, fault);

    char *list = memory_text(recipients), *rest = list;
    size_t count = 0;
    for (bool after_space = false; !err && rest;) {
        const char *typed = strsep(&rest, " ");
        struct number to;
        if (*typed && ++count > KANNEL_RECIPIENTS_MAX)
            err = fault_set(fault, SMC_ERR_TOO_LONG, NULL, "more than %d recipients",
                            KANNEL_RECIPIENTS_MAX);
        else if (*typed && read_number(plan, typed, after_space, "to", &to, fault))
            writer_format(denied, " %s", typed);
        else if (*typed && !has_recipient(out, &to))
            add_copy(out, &pattern, &to, typed, text_of(parameters, "dlr-url"));
        after_space = !*typed;
    }
    free(list);
    submission_clear(&pattern);
    return err || out->count ? err : fault->code;
}
