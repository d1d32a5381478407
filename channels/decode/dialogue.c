#include "channels/decode/dialogue.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/sms/unicode.h"

#define INDENT "                     "

static const char *text_of(json_t *meaning, const char *name, const char *fallback)
{
    const char *text = json_string_value(json_object_get(meaning, name));
    return text ? text : fallback;
}

static void write_heading(json_t *meaning, struct writer *out)
{
    json_t *protocol = json_object_get(meaning, "protocol"),
           *code = json_object_get(meaning, "code");
    json_t *snr_db = json_object_get(meaning, "snr_db");
    const char *keys = text_of(meaning, "keys", NULL), *words = text_of(meaning, "meaning", NULL);
    writer_format(out, "%9.3f s  %-8s%s", json_real_value(json_object_get(meaning, "time")),
                  text_of(meaning, "from", "?"), text_of(meaning, "type", ""));
    if (keys)
        writer_format(out, " %s", keys);
    if (words)
        writer_format(out, ": %s", words);
    if (json_integer_value(code))
        writer_format(out, " (0x%02x)", (unsigned)json_integer_value(code));
    if (!json_is_true(json_object_get(meaning, "ok")))
        writer_text(out, ", damaged");
    json_int_t copies = json_integer_value(json_object_get(meaning, "combined"));
    if (copies)
        writer_format(out, ", combined from %d copies", (int)copies);
    writer_text(out, "  [");
    if (json_is_integer(protocol))
        writer_format(out, "Protocol %d, ", (int)json_integer_value(protocol));
    else if (json_is_string(protocol))
        writer_text(out, "YD/T, ");
    writer_format(out, "%d dBm0", (int)json_integer_value(json_object_get(meaning, "level_dbm0")));
    if (snr_db)
        writer_format(out, ", SNR %d dB", (int)json_integer_value(snr_db));
    writer_text(out, "]\n");
}

/* JSON's quoting, and more: a message must not be able to steer the terminal. */
static void write_value(const json_t *value, struct writer *out)
{
    char *text = memory_checked(json_dumps(value, JSON_ENCODE_ANY));
    struct reader rest = { (const uint8_t *)text, strlen(text) };
    for (uint32_t character; unicode_read(&rest, &character);) {
        if (character >= 0x7f && character < 0xa0)
            writer_format(out, "\\u%04X", character);
        else
            unicode_write(out, character);
    }
    free(text);
}

static void write_detail(const char *name, const json_t *value, struct writer *out)
{
    if (!value || json_is_null(value))
        return;
    writer_format(out, INDENT "%-14s", name);
    write_value(value, out);
    writer_u8(out, '\n');
}

void dialogue_write(json_t *meaning, struct writer *out)
{
    static const char *const of_tpdu[] = { "type", "meaning", "scts", "part", "parts", "data" };
    static const char *const details[] = {
        "number", "service_code", "address",  "recipients", "box",   "sent_at",
        "urgent", "receipt",      "provider", "service",    "title", "text",
        "kind",   "question",     "options",  "notice",     "reply", "problem",
    };
    write_heading(meaning, out);
    for (size_t i = 0; i < COUNT_OF(of_tpdu); i++)
        write_detail(of_tpdu[i], json_object_get(json_object_get(meaning, "tpdu"), of_tpdu[i]),
                     out);
    for (size_t i = 0; i < COUNT_OF(details); i++)
        write_detail(details[i], json_object_get(meaning, details[i]), out);
    if (json_object_get(meaning, "problem") || text_equal(text_of(meaning, "type", ""), "UNKNOWN"))
        write_detail("hex", json_object_get(meaning, "hex"), out);
}
