#include "gateway/service/accept/pid_rules.h"

#include "gateway/base/text.h"
#include "gateway/locale/keyword.h"
#include "gateway/numbering/extension.h"
#include "gateway/service/accept/boxes.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/sms/audience.h"
#include "gateway/sms/pid.h"
#include "gateway/store/replaceable.h"
#include "gateway/store/subscribers.h"

enum smc_err pid_rules_check(const struct message *message, struct fault *fault)
{
    if (message->origin == ORIGIN_LINE && pid_names_other_device(message->pid))
        return fault_set(fault, SMC_ERR_UNSUPPORTED, "pid",
                         "TP-PID 0x%02x names a kind of device that we cannot reach", message->pid);
    return SMC_OK;
}

static bool replace_text(struct message *message, struct reader text)
{
    struct body body;
    const struct body_options options = { .reference = message_next_reference() };
    if (body_from_text(&body, (const char *)text.next, text.left, &options, NULL) != SMC_OK)
        return false;
    body_free(&message->body);
    message->body = body;
    return true;
}

static bool goes_to_a_line(struct service *service, const struct message *message)
{
    const struct config_dialplan *plan = &service->config->dialplan;
    struct subscriber line;
    if (number_is_on_lines(plan, message->recipient))
        return true;
    store_find_subscriber(service->store, message->recipient, &line);
    return extension_is_line(plan, message->recipient, line.subscribed);
}

/* Only a line can be spoken to, so any other recipient gets the text in writing. */
static void obey_prefixes(struct service *service, struct message *message, struct reader text)
{
    struct subscriber line;
    store_find_subscriber(service->store, message->sender, &line);
    const struct language *language = language_find(subscriber_language(service->config, &line));
    bool report = keyword_take_prefix(language, KEYWORD_REPORT_PREFIX, &text);
    bool speak = keyword_take_prefix(language, KEYWORD_SPEAK_PREFIX, &text);
    report = report || keyword_take_prefix(language, KEYWORD_REPORT_PREFIX, &text);
    if (!(report || speak) || !replace_text(message, text))
        return;
    if (report)
        message->report_wish = REPORT_ALWAYS;
    if (speak && message->medium == CHANNEL_NONE && goes_to_a_line(service, message))
        message->medium = CHANNEL_VOICE;
}

/* Every prefix starts with a star, so other texts pay for no look at their line. */
static void take_star_prefixes(struct service *service, struct message *message)
{
    struct writer whole = { 0 };
    if (message->origin == ORIGIN_LINE && !audience_is_terminal(message->pid, &message->body) &&
        body_text(&message->body, &whole) && whole.len > 0 && whole.bytes[0] == '*')
        obey_prefixes(service, message, (struct reader){ whole.bytes, whole.len });
    writer_free(&whole);
}

/* An application has a field for the box, so its text is never read. */
void pid_rules_take_box(struct service *service, struct message *message)
{
    if (message->origin == ORIGIN_REST || message->medium == CHANNEL_FAX ||
        audience_is_terminal(message->pid, &message->body))
        return;
    struct writer whole = { 0 };
    struct reader text;
    int box;
    if (body_text(&message->body, &whole) &&
        keyword_read_box((struct reader){ whole.bytes, whole.len }, &box, &text) &&
        goes_to_a_line(service, message) && replace_text(message, text))
        message->recipient_box = box;
    writer_free(&whole);
}

void pid_rules_take_prefixes(struct service *service, struct message *message)
{
    take_star_prefixes(service, message);
    pid_rules_take_box(service, message);
}

static void replace_earlier(struct service *service, const struct message *message)
{
    struct messages earlier = store_take_replaceable(service->store, message);
    for (size_t i = 0; i < earlier.count; i++)
        lifecycle_conclude(service, &earlier.items[i], CAUSE_REPLACED);
    messages_clear(&earlier);
}

void pid_rules_apply(struct service *service, struct message *message)
{
    if (message->pid == PID_FAX)
        message->medium = CHANNEL_FAX;
    else if (message->pid == PID_MAIL && message->origin == ORIGIN_LINE)
        message->medium = CHANNEL_MAIL;
    /* A damaged or a future message must not take the place of one that can go now. */
    bool replaces = pid_replaces(message->pid) && message->status == STATUS_QUEUED &&
                    body_is_complete(&message->body);
    pid_rules_take_prefixes(service, message);
    boxes_follow_reply(service, message);
    if (replaces)
        replace_earlier(service, message);
}
