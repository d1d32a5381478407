/* message_json.c - the public form of a message, for REST and webhooks. */
#include "gateway/base/clock.h"
#include "gateway/service/query.h"
#include "gateway/store/erasure.h"

static void put(json_t *object, const char *key, json_t *value)
{
    json_object_set_new_nocheck(object, key, value ? value : json_null());
}

static json_t *text_or_null(const char *text)
{
    return text && *text ? json_string(text) : NULL;
}

static json_t *time_or_null(int64_t ms)
{
    char text[CLOCK_TEXT_SIZE];
    return ms ? json_string_nocheck(clock_format(ms, text)) : NULL;
}

static void put_content(json_t *json, const struct body *body)
{
    struct writer text = { 0 }, data = { 0 }, hex = { 0 };
    enum alphabet alphabet = body->count ? dcs_alphabet(body->parts[0].dcs) : ALPHABET_GSM7;
    bool readable = body->count && body_text(body, &text);
    const char *bytes = writer_string(&text);
    put(json, "text", readable ? json_stringn(bytes, text.len) : NULL);
    if (alphabet == ALPHABET_8BIT) {
        body_data(body, &data);
        writer_hex(&hex, data.bytes, data.len);
        put(json, "data", json_string(writer_string(&hex)));
    }
    put(json, "encoding", json_string(alphabet_name(alphabet)));
    put(json, "parts", json_integer((json_int_t)body->count));
    if (body->count && !body_is_complete(body))
        put(json, "incomplete", json_true());
    writer_free(&text);
    writer_free(&data);
    writer_free(&hex);
}

static bool put_erased_content(json_t *json, const json_t *outline)
{
    int dcs, parts;
    if (!outline || json_unpack((json_t *)outline, "{sisi}", "dcs", &dcs, "parts", &parts) != 0)
        return false;
    put(json, "text", NULL);
    put(json, "encoding", json_string(alphabet_name(dcs_alphabet((uint8_t)dcs))));
    put(json, "parts", json_integer(parts));
    return true;
}

json_t *message_json(const struct message *message)
{
    const struct cause_info *cause = cause_info(message->cause);
    bool has_code = message->stage == STAGE_DONE && message->cause != CAUSE_NONE;
    json_t *json = json_object();
    put(json, "id", json_string(message->id));
    put(json, "direction", json_string(direction_names[message->direction]));
    put(json, "to", json_string(message->recipient));
    put(json, "box", message->recipient_box < 0 ? NULL : json_integer(message->recipient_box));
    put(json, "from", text_or_null(message->sender));
    if (message->sender_box != BOX_NONE)
        put(json, "from_box", json_integer(message->sender_box));
    if (!put_erased_content(json, json_object_get(message->extra, EXTRA_ERASED)))
        put_content(json, &message->body);
    put(json, "status", json_string(status_names[message->status]));
    put(json, "channel", text_or_null(channel_names[message->channel]));
    put(json, "code", has_code ? json_integer(cause->tp_st) : NULL);
    put(json, "reason", text_or_null(cause->reason));
    put(json, "attempts", json_integer(message->attempts));
    put(json, "reference", text_or_null(message_extra_text(message, "reference")));
    put(json, "created_at", time_or_null(message->created_ms));
    put(json, "send_at", time_or_null(message->send_at_ms));
    put(json, "expires_at", time_or_null(message->expires_ms));
    put(json, "finished_at", time_or_null(message->finished_ms));
    return json;
}
