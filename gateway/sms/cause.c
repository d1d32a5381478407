#include "gateway/sms/cause.h"

#include "gateway/base/text.h"

static const struct cause_info causes[CAUSE_COUNT] = {
    [CAUSE_NONE] = { "", 0, false, "" },
    [CAUSE_DELIVERED] = { "delivered", 0x00, false, "delivered" },
    [CAUSE_HANDED_ON] = { "handed_on", 0x01, false, "handed on; delivery is not confirmed" },
    [CAUSE_POSTPONED] = { "postponed", 0x70, true, "cut short, to be continued" },
    [CAUSE_INCOMPATIBLE] = { "incompatible", 0x41, false,
                             "the destination cannot take this kind of message" },
    [CAUSE_REFUSED] = { "refused", 0x41, true, "the telephone refused the message" },
    [CAUSE_UNREACHABLE] = { "unreachable", 0x43, true, "the line cannot be reached" },
    [CAUSE_NO_ROUTE] = { "no_route", 0x43, false, "no route leads to this number" },
    [CAUSE_UNASSIGNED] = { "unassigned", 0x50, false, "the destination does not exist" },
    [CAUSE_NOT_SUBSCRIBED] = { "not_subscribed", 0x50, false,
                               "the recipient cannot receive text messages" },
    [CAUSE_MEMORY_FULL] = { "memory_full", 0x60, true, "the telephone's memory is full" },
    [CAUSE_BUSY] = { "busy", 0x61, true, "the line is busy" },
    [CAUSE_NO_ANSWER] = { "no_answer", 0x62, true, "no answer" },
    [CAUSE_NETWORK] = { "network", 0x70, true, "a network or transmission fault" },
    [CAUSE_SUSPENDED] = { "suspended", 0x72, false, "the recipient has suspended the service" },
    [CAUSE_NOT_SMS_PHONE] = { "not_sms_phone", 0x76, true,
                              "what answered is not an SMS telephone" },
    [CAUSE_SHORT_NUMBER] = { "short_number", 0x78, false, "this short number takes no messages" },
    [CAUSE_EXPIRED] = { "expired", 0x46, false, "the validity period ran out" },
    [CAUSE_CANCELLED] = { "cancelled", 0x47, false, "cancelled by the sender" },
    [CAUSE_DELETED] = { "deleted", 0x48, false, "cancelled by the operator" },
    [CAUSE_ANONYMOUS] = { "anonymous", 0x71, false, "the recipient refuses anonymous messages" },
    [CAUSE_TRANSFER_ANONYMOUS] = { "transfer_anonymous", 0x73, false,
                                   "the line that it was transferred to refuses anonymous "
                                   "messages" },
    [CAUSE_TRANSFER_SUSPENDED] = { "transfer_suspended", 0x74, false,
                                   "the line that it was transferred to has suspended the "
                                   "service" },
    [CAUSE_TRANSFER_REFUSED] = { "transfer_refused", 0x43, false,
                                 "the recipient's transfer was refused" },
    [CAUSE_ADVERTISING] = { "advertising", 0x41, false, "the recipient refuses this advertising" },
    [CAUSE_BLOCKED] = { "blocked", 0x41, false, "the recipient has blocked this sender" },
    [CAUSE_MALFORMED] = { "malformed", 0x75, false, "the command or its recipient is wrong" },
    [CAUSE_REPLACED] = { "replaced", 0x02, false, "replaced by a later message" },
    [CAUSE_NO_MAIL_RELAY] = { "no_mail_relay", 0x43, false, "no mail relay is configured" },
    [CAUSE_MAIL_REFUSED] = { "mail_refused", 0x75, false, "the mail relay refused the message" },
    [CAUSE_HUNG_UP] = { "hung_up", 0x62, true, "the listener hung up before the end of the text" },
    [CAUSE_DECLINED] = { "declined", 0x50, false, "the listener refused spoken calls" },
    [CAUSE_FAX_ANSWERED] = { "fax_answered", 0x41, true, "a fax machine answered a spoken call" },
    [CAUSE_NOT_RENDERED] = { "not_rendered", 0x70, true, "the speech or the page was not made" },
    [CAUSE_BARRED] = { "barred", 0x43, false, "the tenant may not send to this destination" },
    [CAUSE_OPTED_OUT] = { "opted_out", 0x41, false, "the recipient has told the sender to stop" },
    [CAUSE_NO_CREDIT] = { "no_credit", 0x43, false, "the tenant's credit does not pay for it" },
    [CAUSE_OVER_LIMIT] = { "over_limit", 0x43, false, "the tenant's quota or queue is full" },
    [CAUSE_TOO_LONG_TO_SPEAK] = { "too_long_to_speak", 0x41, false,
                                  "the line takes only speech, and a spoken text has at most 4,000 "
                                  "characters" },
};

const struct cause_info *cause_info(enum cause cause)
{
    return &causes[cause];
}

enum cause cause_named(const char *name)
{
    for (int cause = 0; cause < CAUSE_COUNT; cause++)
        if (text_equal(causes[cause].name, name))
            return (enum cause)cause;
    return CAUSE_NONE;
}
