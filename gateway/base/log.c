#include "gateway/base/log.h"

#include <errno.h>
#include <inttypes.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/writer.h"

enum { VALUE_SIZE = 1024 };

static const char *const level_names[] = { "debug", "info", "warning", "error" };

static _Atomic(const char *) own_role = "smcgw";
static atomic_int least_level = LOG_LEVEL_INFO;
static atomic_bool as_json;

static _Thread_local struct writer *noted_errors;

void log_note_errors(struct writer *out)
{
    noted_errors = out;
}

void log_configure(const char *role, const char *level, const char *format)
{
    int index = text_index(level_names, COUNT_OF(level_names), level);
    own_role = role;
    least_level = index < 0 ? LOG_LEVEL_INFO : index;
    as_json = text_equal(format, "json");
}

/* A JSON string. C1 controls are escaped too, because terminals obey them. */
static void put_quoted(struct writer *line, const char *text)
{
    char value[VALUE_SIZE];
    bool whole = TEXT_COPY(value, text);
    text_mend_utf8(value);
    writer_u8(line, '"');
    for (const uint8_t *at = (const uint8_t *)value; *at; at++) {
        if (*at == '"' || *at == '\\')
            writer_format(line, "\\%c", *at);
        else if (*at == '\n')
            writer_text(line, "\\n");
        else if (*at < 0x20 || *at == 0x7f)
            writer_format(line, "\\u%04x", *at);
        else if (*at == 0xc2 && at[1] < 0xa0)
            writer_format(line, "\\u%04x", *++at);
        else
            writer_u8(line, *at);
    }
    writer_text(line, whole ? "\"" : "...\"");
}

static bool needs_quotes(const char *text)
{
    size_t len = 0;
    for (; text[len]; len++)
        if ((uint8_t)text[len] <= ' ' || (uint8_t)text[len] >= 0x7f || strchr("\"\\=", text[len]))
            return true;
    return len == 0 || len >= VALUE_SIZE;
}

static void put_field(struct writer *line, const struct log_field *field, bool json)
{
    writer_format(line, json ? ",\"%s\":" : " %s=", field->key);
    if (!field->text)
        writer_format(line, "%" PRId64, field->number);
    else if (json || needs_quotes(field->text))
        put_quoted(line, field->text);
    else
        writer_text(line, field->text);
}

static void note_error(const char *event, const struct log_field *fields)
{
    writer_format(noted_errors, "%s: %s", own_role, event);
    for (; fields->key; fields++)
        put_field(noted_errors, fields, false);
    writer_u8(noted_errors, '\n');
}

void log_write(enum log_level level, const char *event, const struct log_field *fields)
{
    if ((int)level < least_level)
        return;
    int saved_errno = errno;
    if (level == LOG_LEVEL_ERROR && noted_errors)
        note_error(event, fields);
    bool json = as_json;
    char now[CLOCK_TEXT_SIZE];
    struct writer line = { 0 };

    clock_format(clock_wall_ms(), now);
    if (json) {
        writer_format(&line, "{\"time\":\"%s\",\"level\":\"%s\",\"role\":\"%s\"", now,
                      level_names[level], own_role);
        put_field(&line, &LOG_TEXT("event", event), true);
    } else {
        writer_format(&line, "%s %s %s: %s", now, level_names[level], own_role, event);
    }
    for (; fields->key; fields++)
        put_field(&line, fields, json);
    writer_text(&line, json ? "}\n" : "\n");

    /* One write, so that the lines of several threads and processes do not mix. */
    while (write(STDERR_FILENO, line.bytes, line.len) < 0 && errno == EINTR)
        continue;
    writer_free(&line);
    errno = saved_errno;
}
