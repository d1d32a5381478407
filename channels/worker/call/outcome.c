#include "channels/worker/call/outcome.h"

static enum cause outcome_unanswered(enum call_cause cause)
{
    switch (cause) {
    case CALL_BUSY:
        return CAUSE_BUSY;
    case CALL_NORMAL:
    case CALL_NO_ANSWER:
        return CAUSE_NO_ANSWER;
    case CALL_UNASSIGNED:
        return CAUSE_UNASSIGNED;
    case CALL_UNREACHABLE:
    case CALL_REJECTED:
        return CAUSE_UNREACHABLE;
    default:
        return CAUSE_NETWORK;
    }
}

enum cause outcome_of_call(const struct call_ending *ending)
{
    if (ending->cause == CALL_PORT_DOWN)
        return CAUSE_POSTPONED;
    if (!ending->answered)
        return outcome_unanswered(ending->cause);
    if (ending->progressed &&
        (ending->link_end == LINK_END_RELEASED || ending->link_end == LINK_END_TIME_LIMIT))
        return CAUSE_POSTPONED;
    /* A text call may have reached a recorder, which sends nothing, and can be spoken to. */
    if (ending->drowned || (ending->no_media && ending->channel == CHANNEL_FAX))
        return CAUSE_NETWORK;
    bool hung_up = ending->link_end == LINK_RUNNING && ending->cause == CALL_NORMAL;
    bool no_peer = ending->link_end == LINK_END_NO_PEER;
    if (ending->channel == CHANNEL_VOICE)
        return no_peer ? CAUSE_FAX_ANSWERED : hung_up ? CAUSE_HUNG_UP : CAUSE_NETWORK;
    if (no_peer || (hung_up && !ending->heard_peer))
        return ending->channel == CHANNEL_FAX ? CAUSE_INCOMPATIBLE : CAUSE_NOT_SMS_PHONE;
    return CAUSE_NETWORK;
}

const char *outcome_line_fault(const struct call_ending *ending)
{
    if (ending->drowned)
        return "the line is too noisy";
    bool awaited_peer = ending->channel != CHANNEL_VOICE && !ending->heard_peer;
    return ending->no_media && awaited_peer && ending->cause == CALL_NORMAL ? "no media" : NULL;
}

enum cause outcome_of_report(const struct link_report *report)
{
    switch (report->result) {
    case LINK_DELIVERED:
        return CAUSE_DELIVERED;
    case LINK_REFUSED:
        return CAUSE_REFUSED;
    case LINK_MEMORY_FULL:
        return CAUSE_MEMORY_FULL;
    case LINK_UNSUITABLE:
        return CAUSE_INCOMPATIBLE;
    default:
        return report->declined ? CAUSE_DECLINED : report->opted_out ? CAUSE_OPTED_OUT : CAUSE_NONE;
    }
}
