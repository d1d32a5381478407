#include "gateway/service/deliver/report.h"

#include "gateway/base/text.h"
#include "gateway/locale/report_text.h"
#include "gateway/model/contact.h"
#include "gateway/service/deliver/derived.h"
#include "gateway/sms/dialplan_address.h"

static const char FIELDS[] = "report";
#define FIELDS_LAYOUT "{si s[is] s[Ii] s[Ii]}"

static bool is_wanted(const struct message *message)
{
    return (message->origin == ORIGIN_LINE || message->origin == ORIGIN_CENTRE) &&
           message_wants_report(message);
}

static struct report_facts write_facts(struct service *service, const struct subscriber *line,
                                       const struct message *message, enum cause cause,
                                       struct writer *out)
{
    char shown[CONTACT_TEXT_SIZE];
    struct contact recipient = contact_of_recipient(message);
    struct report_facts facts = {
        .cause = cause,
        .recipient = contact_format(service->config, &recipient, shown),
        .submitted = subscriber_local_time(service, line, message->created_ms),
        .discharged = subscriber_local_time(service, line, service->now_ms),
    };
    report_text_write(out, subscriber_written_language(service->config, line), &facts);
    facts.recipient = NULL;
    return facts;
}

void report_write(struct service *service, const struct subscriber *line,
                  const struct message *message, enum cause cause, struct writer *out)
{
    write_facts(service, line, message, cause, out);
}

/* TP-RA cannot hold a mail address, so that is reported under the number that was dialled. */
static json_t *pack_fields(const struct config *config, const struct message *message,
                           const struct report_facts *facts)
{
    struct number centre = contact_centre_number(config);
    struct address recipient = dialplan_to_address(
        &config->dialplan, message->medium == CHANNEL_MAIL ? centre.text : message->recipient,
        message->recipient_box);
    return json_pack(FIELDS_LAYOUT, "status", cause_info(facts->cause)->tp_st, "recipient",
                     recipient.type, recipient.text, "submitted",
                     (json_int_t)facts->submitted.unix_s, facts->submitted.utc_offset_s,
                     "discharged", (json_int_t)facts->discharged.unix_s,
                     facts->discharged.utc_offset_s);
}

static bool is_status_report(const struct message *message)
{
    return message->kind == KIND_REPORT && message->medium != CHANNEL_TEXT;
}

bool report_read_fields(const struct message *message, struct report_fields *out)
{
    int status, type, submitted_offset_s, discharged_offset_s;
    json_int_t submitted_s, discharged_s;
    const char *recipient;
    if (!is_status_report(message) ||
        json_unpack(json_object_get(message->extra, FIELDS), FIELDS_LAYOUT, "status", &status,
                    "recipient", &type, &recipient, "submitted", &submitted_s, &submitted_offset_s,
                    "discharged", &discharged_s, &discharged_offset_s) != 0)
        return false;
    *out = (struct report_fields){ .status = (uint8_t)status,
                                   .recipient.type = (uint8_t)type,
                                   .submitted = { submitted_s, submitted_offset_s },
                                   .discharged = { discharged_s, discharged_offset_s } };
    TEXT_COPY(out->recipient.text, recipient);
    return true;
}

bool report_was_refused(const struct message *message, enum cause cause)
{
    return is_status_report(message) && (cause == CAUSE_REFUSED || cause == CAUSE_INCOMPATIBLE);
}

void report_send(struct service *service, const struct message *message)
{
    struct subscriber line;
    struct writer text = { 0 };
    store_find_subscriber(service->store, message->sender, &line);
    struct report_facts facts = write_facts(service, &line, message, message->cause, &text);
    struct message report = derived_answer(service, message, KIND_REPORT, writer_string(&text));
    report.mr = message->mr;
    if (text_equal(line.protocol, "p1") && !line.refuses_reports)
        message_set_extra(&report, FIELDS, pack_fields(service->config, message, &facts));
    else
        report.medium = CHANNEL_TEXT;
    derived_send(service, &line, &report);
    message_clear(&report);
    writer_free(&text);
}

/* The line is remembered, so that its next report needs only one call. */
static void send_as_text(struct service *service, const struct message *report)
{
    struct subscriber line;
    struct contact to = contact_of_recipient(report);
    if (subscriber_lock(service, report->recipient, &line) && !line.refuses_reports) {
        line.refuses_reports = true;
        store_save_subscriber(service->store, &line);
    }
    struct message text = derived_copy(report, &to);
    text.kind = KIND_REPORT;
    text.medium = CHANNEL_TEXT;
    derived_send(service, &line, &text);
    message_clear(&text);
}

void report_on_end(struct service *service, const struct message *message)
{
    if (is_wanted(message))
        report_send(service, message);
    else if (report_was_refused(message, message->cause))
        send_as_text(service, message);
}
