/* kannel_callback.c - Kannel's dlr-url and get-url: a GET of an address in which escapes such as %p
 * stand for facts about the message. */
#include <ctype.h>
#include <stdlib.h>
#include <strings.h>
#include <time.h>

#include "gateway/base/calendar.h"
#include "gateway/base/clock.h"
#include "gateway/base/hex.h"
#include "gateway/base/json_member.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"
#include "gateway/service/deliver/receipt.h"
#include "gateway/sms/charset.h"
#include "gateway/sms/unicode.h"
#include "northbound/dialect/callback.h"
#include "northbound/dialect/form.h"
#include "northbound/dialect/kannel_request.h"

struct filling {
    const struct callback_event *event;
    int report; /* 0 for an incoming text */
    bool is_data;
    struct writer text;
    struct reader rest; /* the words that %s has not taken yet */
    struct writer *out;
};

/* The wording of an SMPP receipt, which is what Kannel passes on. */
static void write_report(struct writer *out, const json_t *message, int report)
{
    struct message subject = MESSAGE_BLANK;
    if (report == KANNEL_ACCEPTED) {
        writer_text(out, "ACK/");
        return;
    }
    const json_t *text = json_object_get(message, "text");
    int status = text_index(status_names, STATUS_COUNT, json_member_text(message, "status"));
    clock_parse(json_member_text(message, "created_at"), &subject.created_ms);
    subject.finished_ms = subject.created_ms;
    clock_parse(json_member_text(message, "finished_at"), &subject.finished_ms);
    if (json_string_length(text))
        body_from_text(&subject.body, json_string_value(text), json_string_length(text), NULL,
                       NULL);
    const struct receipt_fields fields = { json_member_text(message, "id"),
                                           (int)receipt_state_for((enum status)status),
                                           (int)json_member_integer(message, "code") };
    receipt_write_text(out, &subject, &fields);
    message_clear(&subject);
}

static struct reader next_word(struct reader *rest)
{
    for (; rest->left && isspace(*rest->next); rest->left--)
        rest->next++;
    struct reader word = { rest->next, 0 };
    for (; rest->left && !isspace(*rest->next); rest->left--, word.left++)
        rest->next++;
    return word;
}

static void write_words(struct writer *out, struct reader text, size_t count)
{
    struct reader word;
    for (size_t i = 0; i < count && (word = next_word(&text)).left; i++) {
        writer_text(out, i ? "+" : "");
        form_escape(out, word.next, word.left);
    }
}

static bool fill_from_text(struct filling *f, char escape)
{
    const struct reader whole = { f->text.bytes, f->text.len };
    if (escape == 'a' || escape == 'k') {
        write_words(f->out, whole, escape == 'a' ? SIZE_MAX : 1);
    } else if (escape == 's' || escape == 'S') {
        write_words(f->out, next_word(&f->rest), 1);
    } else if (escape == 'r') {
        write_words(f->out, f->rest, SIZE_MAX);
    } else if (escape == 'b' || escape == 'A') {
        form_escape(f->out, whole.next, whole.left);
    } else if (escape == 'e') {
        for (size_t i = 0; i < whole.left; i++)
            writer_format(f->out, "%02X", whole.next[i]);
    } else {
        return false;
    }
    return true;
}

/* NULL for an escape that Kannel does not have. A report's parties are the other way round. */
static const char *fact(const struct filling *f, char escape)
{
    const json_t *message = f->event->message;
    switch (escape) {
    case 'p':
    case 'q':
        return json_member_text(message, f->report ? "to" : "from");
    case 'P':
    case 'Q':
        return json_member_text(message, f->report ? "from" : "to");
    case 'I':
        return json_member_text(message, "id");
    case 'F':
        return f->report ? json_member_text(message, "id") : "";
    case 'i':
        return "smcgw";
    case 'n':
        return f->event->item->tenant_name;
    case 'c':
        return f->report ? "-1" : f->is_data ? "1" : "0";
    case 'C':
        return f->is_data ? "8-BIT" : "UTF-8";
    case 'O':
        return f->is_data ? "04" : "00";
    case 'm':
    case 'M':
        return "-1";
    case 'u':
    case 'B':
    case 'o':
    case 'f':
    case 'D':
        return "";
    default:
        return NULL;
    }
}

static bool fill(struct filling *f, char escape)
{
    const char *value = fact(f, escape);
    int64_t seconds = f->event->at_ms / 1000;
    struct tm utc = calendar_date(seconds);
    char date[32];
    if (value)
        form_escape(f->out, value, strlen(value));
    else if (escape == 'd')
        writer_format(f->out, "%d", f->report ? f->report : -1);
    else if (escape == 'T')
        writer_format(f->out, "%lld", (long long)seconds);
    else if (escape == 't')
        writer_bytes(f->out, date, strftime(date, sizeof date, "%Y-%m-%d+%H:%M:%S", &utc));
    else if (escape == '%')
        writer_u8(f->out, '%');
    else
        return fill_from_text(f, escape);
    return true;
}

static void write_request(const struct callback_event *event, struct callback_request *out)
{
    const json_t *text = json_object_get(event->message, "text");
    struct filling f = { .event = event,
                         .report = kannel_report_type(event->name),
                         .out = &out->url };
    f.is_data = !f.report && json_object_get(event->message, "data");
    if (f.report)
        write_report(&f.text, event->message, f.report);
    else if (f.is_data)
        hex_decode(json_member_text(event->message, "data"), &f.text, NULL);
    else
        writer_bytes(&f.text, json_string_value(text), json_string_length(text));
    f.rest = (struct reader){ f.text.bytes, f.text.len };
    next_word(&f.rest); /* the keyword */

    for (const char *at = event->item->url; *at; at++) {
        if (*at == '%' && at[1] && fill(&f, at[1]))
            at++;
        else
            writer_u8(&out->url, (uint8_t)*at);
    }
    writer_free(&f.text);
}

/* Takes one character reference from after its &. False, with nothing taken, for an unknown one. */
static bool read_reference(const char **at, struct writer *out)
{
    static const char *const named[][2] = { { "amp;", "&" },   { "lt;", "<" },   { "gt;", ">" },
                                            { "quot;", "\"" }, { "apos;", "'" }, { "nbsp;", " " } };
    for (size_t i = 0; i < COUNT_OF(named); i++)
        if (text_starts_with(*at, named[i][0])) {
            writer_text(out, named[i][1]);
            *at += strlen(named[i][0]);
            return true;
        }
    if (**at != '#')
        return false;
    bool is_hex = tolower((unsigned char)(*at)[1]) == 'x';
    char *end;
    long character = strtol(*at + 1 + is_hex, &end, is_hex ? 16 : 10);
    if (*end != ';' || character <= 0 || character > 0x10ffff || (character >> 11) == 0x1b)
        return false;
    unicode_write(out, (uint32_t)character);
    *at = end + 1;
    return true;
}

/* Tags go, and white space shrinks to single spaces between words. */
static void write_without_markup(struct writer *out, const char *html)
{
    for (const char *at = html; *at;) {
        char c = *at++;
        if (c == '<') {
            at = strchrnul(at, '>');
            at += *at != '\0';
        } else if (isspace((unsigned char)c)) {
            writer_text(out, out->len && out->bytes[out->len - 1] != ' ' ? " " : "");
        } else if (c != '&' || !read_reference(&at, out)) {
            writer_u8(out, (uint8_t)c);
        }
    }
    out->len -= out->len && out->bytes[out->len - 1] == ' ';
}

static enum smc_err strip_markup(json_t *parameters, struct fault *fault)
{
    const json_t *page = json_object_get(parameters, "text");
    const char *charset = json_member_text(parameters, "charset");
    struct writer html = { 0 }, plain = { 0 };
    enum smc_err err = charset_decode(
        *charset ? charset : "UTF-8",
        (struct reader){ (const uint8_t *)json_string_value(page), json_string_length(page) },
        &html, fault);
    write_without_markup(&plain, writer_string(&html));
    json_object_set_new(parameters, "text", json_string_nocheck(writer_string(&plain)));
    json_object_set_new(parameters, "charset", json_string("UTF-8"));
    writer_free(&html);
    writer_free(&plain);
    return err;
}

static enum smc_err read_replies(const struct callback_event *event,
                                 const struct callback_answer *answer, struct submissions *out,
                                 struct fault *fault)
{
    if (answer->status != 200 && answer->status != 202)
        return SMC_OK;
    struct writer denied = { 0 };
    const char *sender = json_member_text(event->message, "from");
    json_t *parameters =
        json_pack("{ss ss}", "to", sender, "from", json_member_text(event->message, "to"));
    kannel_read_headers(parameters, answer->header, answer->arg);
    if (callback_is_peer_label(event, json_member_text(parameters, "from")))
        json_object_del(parameters, "from");
    enum smc_err err = kannel_read_body(parameters, answer->content_type, answer->body, fault);
    if (!err && strncasecmp(answer->content_type, "text/html", strlen("text/html")) == 0)
        err = strip_markup(parameters, fault);
    const json_t *text = json_object_get(parameters, "text");
    if (!err && json_string_length(text) > strspn(json_string_value(text), " \t\r\n"))
        err = kannel_read_submissions(parameters, &process_config()->dialplan,
                                      event->item->lane.tenant_id, out, &denied, fault);
    if (!err && out->count > CALLBACK_REPLIES_MAX)
        err = fault_set(fault, SMC_ERR_TOO_LONG, NULL, "more than %d recipients",
                        CALLBACK_REPLIES_MAX);
    json_decref(parameters);
    writer_free(&denied);
    return err;
}

const struct callback_dialect kannel_callback = { write_request, read_replies };
