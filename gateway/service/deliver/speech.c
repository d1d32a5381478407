#include "gateway/service/deliver/speech.h"

#include "gateway/sms/audience.h"
#include "gateway/sms/unicode.h"

enum { MINUTE_MS = 60 * 1000, DAY_MS = 24 * 60 * MINUTE_MS };

bool speech_line_has_telephone(const struct message *message, const struct subscriber *line)
{
    return line->subscribed || (message->kind == KIND_NOTICE && message->medium == CHANNEL_TEXT);
}

bool speech_is_needed(const struct message *message, const struct subscriber *line)
{
    bool written_only = message->medium == CHANNEL_TEXT;
    bool prefers_speech =
        line->always_spoken && !line->protected && message->kind == KIND_TEXT && !written_only;
    return !speech_line_has_telephone(message, line) || !line->clip || prefers_speech ||
           message->medium == CHANNEL_VOICE || message->text_failure != CAUSE_NONE;
}

/* 0 for data, and for a text with nothing to say. */
static size_t count_characters(const struct body *body)
{
    struct writer text = { 0 };
    if (!body_is_writing(body) || !body_text(body, &text))
        return 0;
    size_t characters = 0;
    bool visible = false;
    struct reader rest = { text.bytes, text.len };
    for (uint32_t character; unicode_read(&rest, &character); characters++)
        visible |= character > ' ';
    writer_free(&text);
    return visible ? characters : 0;
}

bool speech_is_too_long(const struct body *body)
{
    return body->count * USER_DATA_SEPTETS_MAX > SPEECH_CHARACTERS_MAX &&
           count_characters(body) > SPEECH_CHARACTERS_MAX;
}

bool speech_suits(const struct config *config, const struct message *message)
{
    return config->speech.enabled && message->kind != KIND_REPORT &&
           message->medium != CHANNEL_TEXT && !audience_is_terminal(message->pid, &message->body) &&
           count_characters(&message->body) > 0 && !speech_is_too_long(&message->body);
}

enum cause speech_denied_cause(const struct message *message)
{
    if (message->text_failure != CAUSE_NONE)
        return message->text_failure;
    return speech_is_too_long(&message->body) ? CAUSE_TOO_LONG_TO_SPEAK : CAUSE_NOT_SUBSCRIBED;
}

bool speech_is_futile(const struct message *message, enum cause cause)
{
    return message->channel == CHANNEL_VOICE && message->tries == 0 && cause == CAUSE_BUSY &&
           message->text_failure == CAUSE_BUSY;
}

static int64_t until_time_of_day(int64_t local_ms, int minute)
{
    int64_t wait_ms = ((int64_t)minute * MINUTE_MS - local_ms) % DAY_MS;
    return wait_ms > 0 ? wait_ms : wait_ms + DAY_MS;
}

struct speech_window speech_window_at(struct config_hours hours, int64_t now_ms,
                                      int32_t utc_offset_s)
{
    if (hours.from_minute == hours.until_minute)
        return (struct speech_window){ true, INT64_MAX };
    int64_t local_ms = now_ms + (int64_t)utc_offset_s * 1000;
    int64_t opens_in_ms = until_time_of_day(local_ms, hours.from_minute);
    int64_t closes_in_ms = until_time_of_day(local_ms, hours.until_minute);
    bool open = closes_in_ms < opens_in_ms;
    return (struct speech_window){ open, now_ms + (open ? closes_in_ms : opens_in_ms) };
}
