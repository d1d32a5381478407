#include "gateway/model/message_json.h"
#include "gateway/sms/remedy.h"

#include <string.h>

#include "gateway/base/clock.h"
#include "gateway/base/json_sink.h"
#include "gateway/model/money.h"
#include "gateway/model/wait.h"
#include "gateway/sms/audience.h"

static void put_text(struct json_sink *sink, const char *key, const char *text)
{
    if (text && *text)
        json_sink_string(sink, key, text, strlen(text));
    else
        json_sink_null(sink, key);
}

/* A negative one is none. */
static void put_number(struct json_sink *sink, const char *key, int64_t number)
{
    if (number >= 0)
        json_sink_integer(sink, key, number);
    else
        json_sink_null(sink, key);
}

static void put_time(struct json_sink *sink, const char *key, int64_t ms)
{
    char text[CLOCK_TEXT_SIZE];
    put_text(sink, key, ms ? clock_format(ms, text) : NULL);
}

static void put_content(struct json_sink *sink, const struct body *body)
{
    struct writer text = { 0 }, data = { 0 }, hex = { 0 };
    enum alphabet alphabet = body->count ? dcs_alphabet(body->parts[0].dcs) : ALPHABET_GSM7;
    if (body->count && body_text(body, &text))
        json_sink_string(sink, "text", writer_string(&text), text.len);
    else
        json_sink_null(sink, "text");
    if (alphabet == ALPHABET_8BIT) {
        body_data(body, &data);
        writer_hex(&hex, data.bytes, data.len);
        json_sink_string(sink, "data", writer_string(&hex), hex.len);
    }
    put_text(sink, "encoding", alphabet_name(alphabet));
    put_number(sink, "parts", (int64_t)body->count);
    if (body->count && !body_is_complete(body))
        json_sink_true(sink, "incomplete");
    writer_free(&text);
    writer_free(&data);
    writer_free(&hex);
}

static bool put_erased_content(struct json_sink *sink, const json_t *outline)
{
    int dcs, parts;
    if (!outline || json_unpack((json_t *)outline, "{sisi}", "dcs", &dcs, "parts", &parts) != 0)
        return false;
    json_sink_null(sink, "text");
    put_text(sink, "encoding", alphabet_name(dcs_alphabet((uint8_t)dcs)));
    put_number(sink, "parts", parts);
    return true;
}

static void put_message(struct json_sink *sink, const struct message *message)
{
    const struct cause_info *cause = cause_info(message->cause);
    bool has_code = message->stage == STAGE_DONE && message->cause != CAUSE_NONE;
    put_text(sink, "id", message->id);
    put_text(sink, "direction", direction_names[message->direction]);
    json_sink_string(sink, "to", message->recipient, strlen(message->recipient));
    put_number(sink, "box", message->recipient_box);
    put_text(sink, "from", message->sender);
    if (message->sender_box != BOX_NONE)
        put_number(sink, "from_box", message->sender_box);
    if (!put_erased_content(sink, json_object_get(message->extra, EXTRA_ERASED)))
        put_content(sink, &message->body);
    if (audience_is_terminal(message->pid, &message->body))
        json_sink_true(sink, "silent");
    put_text(sink, "status", status_names[message->status]);
    put_text(sink, "channel", channel_names[message->channel]);
    put_number(sink, "code", has_code ? cause->tp_st : -1);
    put_text(sink, "reason", cause->reason);
    if (message->status != STATUS_DELIVERED && remedy_for_cause(message->cause))
        put_text(sink, "remedy", remedy_for_cause(message->cause));
    put_number(sink, "attempts", message->attempts);
    if (message->listener)
        put_text(sink, "listener", listener_act_names[message->listener]);
    if (message->priced)
        put_text(sink, "price", money_format(message->price, (char[MONEY_TEXT_SIZE]){ 0 }));
    put_text(sink, "reference", message_extra_text(message, "reference"));
    if (*message->batch_id) {
        put_text(sink, "batch", message->batch_id);
        put_number(sink, "batch_row", message->batch_row);
    }
    const char *answered = message_extra_text(message, "in_reply_to");
    if (answered)
        put_text(sink, "in_reply_to", answered);
    put_time(sink, "created_at", message->created_ms);
    put_time(sink, "send_at", message->send_at_ms);
    put_time(sink, "expires_at", message->expires_ms);
    put_time(sink, "finished_at", message->finished_ms);
    /* Of all the waits, this one alone is known as the message is accepted. */
    if (message->status == STATUS_SCHEDULED) {
        put_text(sink, "waiting_for", WAIT_FOR_SEND_TIME);
        put_time(sink, "next_attempt_at", message->send_at_ms);
    }
}

json_t *message_json(const struct message *message)
{
    struct json_sink sink = { .object = json_object() };
    put_message(&sink, message);
    return sink.object;
}

void message_write_json(struct writer *out, const struct message *message)
{
    writer_u8(out, '{');
    put_message(&(struct json_sink){ .text = out }, message);
    writer_u8(out, '}');
}
