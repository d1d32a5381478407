#include "gateway/sms/remedy.h"

#include <stddef.h>

#include "gateway/sms/tpdu.h"

static const char *const BY_STATUS[UINT8_MAX + 1] = {
    [0x41] = "Try a short text in the GSM alphabet, and check the subscriber's options.",
    [0x43] = "Check the number, its route, and the destinations that the tenant may send to.",
    [0x46] = "Send it again with a longer validity, once the line or the way out is back.",
    [0x48] = "Ask the operator why it was taken out of the queue.",
    [0x50] = "Check the number, and that the line is a subscriber or takes spoken calls.",
    [0x60] = "Ask the recipient to delete some messages from the telephone.",
    [0x61] = "Try again later. If the line is always busy, its receiver may be off the hook.",
    [0x62] = "Check that the telephone gets caller ID, and knows the centre's calling number.",
    [0x70] = "Look at the attempts' details, and at the state of the span, trunk or peer.",
    [0x71] = "Send it from a number, not from a name or from nobody.",
    [0x72] = "The subscriber or the operator must resume the line's service.",
    [0x73] = "Send it from a number, not from a name or from nobody.",
    [0x74] = "The recipient must end the transfer, or the other line must resume its service.",
    [0x75] = "Check the spelling of the command or the address.",
    [0x76] = "Check the subscriber's protocol, and that the telephone knows the centre's number.",
    [0x78] = "Give this number to a tenant, or make it a subscriber's extension.",
};

/* Where the code's remedy would mislead. */
static const char *const BY_CAUSE[CAUSE_COUNT] = {
    [CAUSE_UNREACHABLE] = "Check that the line is in service, and that its adapter is connected.",
    [CAUSE_NO_ROUTE] = "Add a route for this number, or a span or trunk that reaches it.",
    [CAUSE_UNASSIGNED] = "Check the number, and the dial rules of the span or trunk.",
    [CAUSE_NOT_SUBSCRIBED] = "Make the line a subscriber, or allow the text to be spoken.",
    [CAUSE_ADVERTISING] = "Send no advertising of this kind to this line.",
    [CAUSE_NO_MAIL_RELAY] = "Name a relay in the settings' [mail] section.",
    [CAUSE_MAIL_REFUSED] = "Check the address, and the relay's answer in the attempt's detail.",
    [CAUSE_HUNG_UP] = "Send a shorter text, or send it at another time.",
    [CAUSE_DECLINED] = "Reach this person in another way.",
    [CAUSE_FAX_ANSWERED] = "Send it as a fax.",
    [CAUSE_NOT_RENDERED] = "Run smcgw check, which tries the speech engine.",
    [CAUSE_BARRED] = "The operator must add this number to the tenant's destinations.",
    [CAUSE_OVER_LIMIT] = "Wait for the tenant's queue to empty, or have its limits raised.",
    [CAUSE_TRANSFER_REFUSED] = "The recipient must end the transfer, or ask its provider why.",
    [CAUSE_TOO_LONG_TO_SPEAK] = "Send a shorter text.",
};

const char *remedy_for_cause(enum cause cause)
{
    if (cause == CAUSE_POSTPONED)
        return NULL;
    return BY_CAUSE[cause] ? BY_CAUSE[cause] : BY_STATUS[cause_info(cause)->tp_st];
}

const char *remedy_for_status(uint8_t tp_st)
{
    return BY_STATUS[tp_st];
}

const char *remedy_for_fcs(uint8_t fcs)
{
    switch (fcs) {
    case FCS_BAD_TPDU:
        return "Send a plain text.";
    case FCS_NOT_SUBSCRIBED:
        return "The line must be a subscriber, and its number must reach the centre.";
    case FCS_BAD_DESTINATION:
        return "Check the number, and that a route leads to it.";
    case FCS_DUPLICATE:
        return "The centre has this text already, so do not send it again.";
    case FCS_STORAGE_FULL:
    case FCS_MEMORY_EXCEEDED:
        return "Delete some messages from the telephone.";
    default:
        return "Try again later. The centre's log says more.";
    }
}
