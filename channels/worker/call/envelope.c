#include "channels/worker/call/envelope.h"

#include "gateway/model/subscription.h"
#include "gateway/service/deliver/report.h"
#include "gateway/sms/dialplan_address.h"

static struct link_message status_report(const struct message *message,
                                         const struct report_fields *report)
{
    return (struct link_message){
        .head = { .type = TPDU_STATUS_REPORT,
                  .mr = message->mr,
                  .status = report->status,
                  .scts = report->submitted,
                  .discharged = report->discharged },
        .parties = { { report->recipient, BOX_NONE } },
        .party_count = 1,
        .body = message->body,
        .box = message->target_box,
    };
}

static const struct link_subscription *labels_of(const struct message *message,
                                                 struct link_subscription *out)
{
    struct subscription labels;
    if (!subscription_of(message, &labels))
        return NULL;
    *out = (struct link_subscription){ labels.provider, labels.service, labels.title };
    return out;
}

struct link_message envelope_for(const struct config *config, const struct leased_message *leased,
                                 struct link_subscription *labels)
{
    const struct message *message = &leased->message;
    struct report_fields report;
    if (report_read_fields(message, &report))
        return status_report(message, &report);
    return (struct link_message){
        .head = { .type = TPDU_DELIVER,
                  .status_report = message->report_wish != REPORT_NEVER,
                  .pid = message->pid,
                  .scts = leased->sent_at },
        .parties = { { dialplan_to_address(&config->dialplan, message->sender, message->sender_box),
                       BOX_NONE } },
        .party_count = 1,
        .body = message->body,
        .box = message->recipient_box,
        .urgent = message->urgent,
        .offers_opt_out = leased->offers_opt_out,
        .subscription = labels_of(message, labels),
        .units_done = message->units_done,
    };
}
