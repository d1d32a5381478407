/* report.h - status reports to the telephone that sent a message (STI 27 2.3). */
#pragma once
#include "gateway/service/deliver/subscriber.h"
#include "gateway/sms/address.h"

/* What a STATUS-REPORT carries beside TP-MR and its text. */
struct report_fields {
    uint8_t status;
    struct address recipient;
    struct timestamp submitted, discharged;
};

/* Queues what a message that has just ended owes to a telephone: its report, if one was asked
 * for, or the text of a report that the telephone refused. */
void report_on_end(struct service *service, const struct message *message);

/* Appends the report's wording for a message from this line that ends now. */
void report_write(struct service *service, const struct subscriber *line,
                  const struct message *message, enum cause cause, struct writer *out);

/* False unless the message is to go as a STATUS-REPORT rather than as an ordinary text. */
bool report_read_fields(const struct message *message, struct report_fields *out);
/* Whether this outcome calls for the report's text instead of another attempt. */
bool report_was_refused(const struct message *message, enum cause cause);
/* Tells a line that its message ended for message->cause, whether or not it asked. */
void report_send(struct service *service, const struct message *message);
