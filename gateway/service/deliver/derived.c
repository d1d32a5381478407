#include "gateway/service/deliver/derived.h"

#include "gateway/base/text.h"
#include "gateway/model/contact.h"
#include "gateway/model/permission.h"
#include "gateway/service/deliver/billing.h"
#include "gateway/service/deliver/step.h"
#include "gateway/sms/pid.h"

struct message derived_copy(const struct message *parent, const struct contact *to)
{
    struct message copy = message_derive(parent);
    json_decref(copy.extra);
    copy.extra = NULL;
    copy.peer[0] = '\0';
    if (copy.send_at_ms > copy.created_ms)
        copy.created_ms = copy.send_at_ms;
    copy.send_at_ms = 0;
    if (copy.pid == PID_FAX || copy.pid == PID_MAIL)
        copy.pid = PID_PLAIN;
    copy.medium = to->medium;
    TEXT_COPY(copy.recipient, to->address);
    copy.recipient_box = to->box;
    return copy;
}

/* In the GSM alphabet, unless a list's name would be lost in it. */
static struct body answer_body(const char *text)
{
    struct body exact = { 0 }, gsm = { 0 };
    const struct body_options options = { .reference = message_next_reference() };
    body_from_text(&exact, text, strlen(text), &options, NULL);
    if (!body_to_gsm(&exact, &gsm))
        return exact;
    body_free(&exact);
    return gsm;
}

struct message derived_answer(const struct service *service, const struct message *parent,
                              enum message_kind kind, const char *text)
{
    struct message answer = MESSAGE_BLANK;
    answer.kind = kind;
    TEXT_COPY(answer.parent_id, parent->id);
    TEXT_COPY(answer.sender, contact_centre_number(service->config).text);
    TEXT_COPY(answer.recipient, parent->sender);
    answer.recipient_box = parent->sender_box;
    answer.body = answer_body(text);
    return answer;
}

struct message derived_exact_notice(const struct service *service, const struct message *parent,
                                    const char *text)
{
    struct message notice = derived_answer(service, parent, KIND_NOTICE, "");
    body_free(&notice.body);
    body_from_text(&notice.body, text, strlen(text),
                   &(struct body_options){ .reference = message_next_reference() }, NULL);
    return notice;
}

/* Counts the message against its tenant's limits, or gives the cause for which it must fail.
 * The centre's own answers and reports are free, and never refused. */
static enum cause admit(struct service *service, struct message *message, bool is_free)
{
    struct fault fault;
    const struct tenant *tenant = directory_tenant(&service->directory, message->tenant_id);
    if (!tenant || !tally_counts(message))
        return CAUSE_NONE;
    is_free |= message->kind != KIND_TEXT && message->direction != DIRECTION_OUT;
    if (!is_free &&
        permission_check_message(service->config, &service->directory, message, false, &fault))
        return CAUSE_BARRED;
    if (!is_free && tally_check(&service->tally, tenant, false, &fault))
        return CAUSE_OVER_LIMIT;
    billing_quote(service, message, is_free ? 0 : message->body.count);
    if (billing_check(service, message, &fault)) {
        billing_quote(service, message, 0);
        return CAUSE_NO_CREDIT;
    }
    billing_charge(service, message);
    tally_charge(&service->tally, tenant, false);
    return CAUSE_NONE;
}

static void enqueue(struct service *service, int tenant_id, enum direction direction, bool is_free,
                    struct message *message)
{
    int64_t written_ms = message->created_ms;
    message->origin = ORIGIN_CENTRE;
    message->direction = direction;
    message->tenant_id = tenant_id;
    step_begin(service, message);
    if (written_ms)
        message->created_ms = written_ms;
    message->cause = admit(service, message, is_free);
    step_enqueue(service, message);
}

void derived_send(struct service *service, const struct subscriber *subscriber,
                  struct message *message)
{
    if (message->medium == CHANNEL_MAIL && *subscriber->language)
        message_set_extra(message, EXTRA_LANGUAGE, json_string(subscriber->language));
    derived_send_as(service, subscriber->tenant_id, DIRECTION_INTERNAL, message);
}

void derived_send_free(struct service *service, const struct subscriber *subscriber,
                       struct message *message)
{
    enqueue(service, subscriber->tenant_id, DIRECTION_INTERNAL, true, message);
}

void derived_send_as(struct service *service, int tenant_id, enum direction direction,
                     struct message *message)
{
    enqueue(service, tenant_id, direction, false, message);
}
