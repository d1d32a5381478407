#include "gateway/service/deliver/speech.h"

#include "gateway/base/log.h"
#include "gateway/base/text.h"
#include "gateway/service/deliver/derived.h"
#include "gateway/service/deliver/subscriber.h"
#include "gateway/sms/audience.h"
#include "gateway/sms/unicode.h"
#include "gateway/store/idempotency.h"

enum { MINUTE_MS = 60 * 1000, DAY_MS = 24 * 60 * MINUTE_MS };
/* The notice ignores the hours, since the caller is awake; so it must not come much later. */
enum { NOTICE_VALID_MS = 15 * MINUTE_MS };

bool speech_is_needed(const struct message *message, const struct subscriber *line)
{
    return !line->subscribed || !line->clip || message->medium == CHANNEL_VOICE ||
           message->text_failure != CAUSE_NONE;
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

void speech_protect_line(struct service *service, const char *number)
{
    struct subscriber line;
    subscriber_lock(service, number, &line);
    if (line.protected)
        return;
    line.protected = true;
    subscriber_save(service, &line);
    log_info("a listener refused spoken calls", LOG_TEXT("line", number));
}

void speech_tell_enrolment_failed(struct service *service, const char *number)
{
    struct subscriber line;
    struct message call = MESSAGE_BLANK;
    struct idempotency told = { 0 };
    char key[NUMBER_SIZE + 16];
    uuid_make(told.message_id);
    TEXT_FORMAT(key, "enrolment:%s", number);
    store_find_subscriber(service->store, number, &line);
    if (!service->config->speech.enabled || line.subscribed || line.protected ||
        !store_claim_key(service->store, TENANT_OPERATOR, key, DAY_MS, &told))
        return;

    const char *text =
        language_find(subscriber_language(service->config, &line))->spoken[SAY_NOT_ENROLLED];
    TEXT_COPY(call.sender, number);
    struct message notice = derived_answer(service, &call, KIND_NOTICE, "");
    /* With its accents, which a voice needs and a display may not have. */
    body_free(&notice.body);
    body_from_text(&notice.body, text, strlen(text),
                   &(struct body_options){ .reference = message_next_reference() }, NULL);
    notice.medium = CHANNEL_VOICE;
    notice.urgent = true;
    notice.expires_ms = service->now_ms + NOTICE_VALID_MS;
    derived_send(service, &line, &notice);
    message_clear(&notice);
}
