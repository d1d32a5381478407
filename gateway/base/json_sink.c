#include "gateway/base/json_sink.h"

static int append(const char *bytes, size_t len, void *writer)
{
    writer_bytes(writer, bytes, len);
    return 0;
}

void json_write(struct writer *out, const json_t *json)
{
    json_dump_callback(json, append, out, JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
}

static struct writer *start_member(struct json_sink *sink, const char *key)
{
    if (sink->started)
        writer_u8(sink->text, ',');
    sink->started = true;
    writer_u8(sink->text, '"');
    writer_text(sink->text, key);
    writer_bytes(sink->text, "\":", 2);
    return sink->text;
}

static void put_constant(struct json_sink *sink, const char *key, json_t *value, const char *text)
{
    if (sink->object)
        json_object_set_new_nocheck(sink->object, key, value);
    else
        writer_text(start_member(sink, key), text);
}

void json_sink_null(struct json_sink *sink, const char *key)
{
    put_constant(sink, key, json_null(), "null");
}

void json_sink_true(struct json_sink *sink, const char *key)
{
    put_constant(sink, key, json_true(), "true");
}

/* Takes the value. */
static void put_value(struct json_sink *sink, const char *key, json_t *value)
{
    if (!value) {
        json_sink_null(sink, key);
    } else if (sink->object) {
        json_object_set_new_nocheck(sink->object, key, value);
    } else {
        json_write(start_member(sink, key), value);
        json_decref(value);
    }
}

void json_sink_integer(struct json_sink *sink, const char *key, int64_t value)
{
    if (!sink->object && value >= 0 && value <= 9)
        writer_u8(start_member(sink, key), (uint8_t)('0' + value));
    else
        put_value(sink, key, json_integer(value));
}

static bool is_plain_ascii(const char *bytes, size_t len)
{
    for (size_t i = 0; i < len; i++)
        if (bytes[i] < ' ' || bytes[i] > '~' || bytes[i] == '"' || bytes[i] == '\\')
            return false;
    return true;
}

void json_sink_string(struct json_sink *sink, const char *key, const char *bytes, size_t len)
{
    if (sink->object || !is_plain_ascii(bytes, len)) {
        put_value(sink, key, json_stringn(bytes, len));
        return;
    }
    writer_u8(start_member(sink, key), '"');
    writer_bytes(sink->text, bytes, len);
    writer_u8(sink->text, '"');
}
