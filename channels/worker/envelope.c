#include "channels/worker/envelope.h"

#include "gateway/service/report.h"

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

struct link_message envelope_for(const struct config *config, const struct parcel *parcel)
{
    const struct message *message = &parcel->message;
    struct report_fields report;
    if (report_read_fields(message, &report))
        return status_report(message, &report);
    return (struct link_message){
        .head = { .type = TPDU_DELIVER,
                  .status_report = message->report_wish != REPORT_NEVER,
                  .pid = message->pid,
                  .scts = parcel->sent_at },
        .parties = { { dialplan_to_address(&config->dialplan, message->sender, message->sender_box),
                       BOX_NONE } },
        .party_count = 1,
        .body = message->body,
        .box = message->recipient_box,
        .urgent = message->urgent,
        .units_done = message->units_done,
    };
}
