#include "gateway/service/accept/pid_rules.h"

#include "gateway/base/text.h"
#include "gateway/locale/keyword.h"
#include "gateway/numbering/extension.h"
#include "gateway/service/accept/boxes.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/sms/audience.h"
#include "gateway/sms/pid.h"
#include "gateway/store/replaceable.h"

enum smc_err pid_rules_check(const struct message *message, struct fault *fault)
{
    if (message->origin == ORIGIN_LINE && pid_names_other_device(message->pid))
        return fault_set(fault, SMC_ERR_UNSUPPORTED, "pid",
                         "TP-PID 0x%02x names a kind of device that we cannot reach", message->pid);
    return SMC_OK;
}

/* An application has a field for the box, so its text is never read. */
void pid_rules_take_box(const struct config *config, struct message *message)
{
    if (message->origin == ORIGIN_REST || message->medium == CHANNEL_FAX ||
        audience_is_terminal(message->pid, &message->body) ||
        !number_is_on_lines(&config->dialplan, message->recipient))
        return;
    struct writer whole = { 0 };
    struct reader text;
    struct body body;
    int box;
    if (body_text(&message->body, &whole) &&
        keyword_read_box((struct reader){ whole.bytes, whole.len }, &box, &text) &&
        body_from_text(&body, (const char *)text.next, text.left,
                       &(struct body_options){ .reference = message_next_reference() },
                       NULL) == SMC_OK) {
        body_free(&message->body);
        message->body = body;
        message->recipient_box = box;
    }
    writer_free(&whole);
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
    pid_rules_take_box(service->config, message);
    boxes_follow_reply(service, message);
    if (replaces)
        replace_earlier(service, message);
}
