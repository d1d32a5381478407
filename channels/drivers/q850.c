#include "channels/drivers/q850.h"

#include <libpri.h>

#include "gateway/base/memory.h"

/* The causes that libpri has no name for. */
enum { SUBSCRIBER_ABSENT = 20 };

/* The first row of a cause is the one that we send. */
static const struct {
    int q850;
    enum call_cause cause;
} causes[] = {
    { PRI_CAUSE_NORMAL_CLEARING, CALL_NORMAL },
    { PRI_CAUSE_NORMAL_UNSPECIFIED, CALL_NORMAL },
    { PRI_CAUSE_USER_BUSY, CALL_BUSY },
    { PRI_CAUSE_NO_ANSWER, CALL_NO_ANSWER },
    { PRI_CAUSE_NO_USER_RESPONSE, CALL_NO_ANSWER },
    { PRI_CAUSE_UNALLOCATED, CALL_UNASSIGNED },
    { PRI_CAUSE_NUMBER_CHANGED, CALL_UNASSIGNED },
    { PRI_CAUSE_INVALID_NUMBER_FORMAT, CALL_UNASSIGNED },
    { PRI_CAUSE_DESTINATION_OUT_OF_ORDER, CALL_UNREACHABLE },
    { PRI_CAUSE_NO_ROUTE_TRANSIT_NET, CALL_UNREACHABLE },
    { PRI_CAUSE_NO_ROUTE_DESTINATION, CALL_UNREACHABLE },
    { SUBSCRIBER_ABSENT, CALL_UNREACHABLE },
    { PRI_CAUSE_CALL_REJECTED, CALL_REJECTED },
    { PRI_CAUSE_OUTGOING_CALL_BARRED, CALL_REJECTED },
    { PRI_CAUSE_INCOMING_CALL_BARRED, CALL_REJECTED },
    { PRI_CAUSE_NORMAL_CIRCUIT_CONGESTION, CALL_CONGESTION },
    { PRI_CAUSE_NETWORK_OUT_OF_ORDER, CALL_CONGESTION },
    { PRI_CAUSE_NORMAL_TEMPORARY_FAILURE, CALL_CONGESTION },
    { PRI_CAUSE_SWITCH_CONGESTION, CALL_CONGESTION },
    { PRI_CAUSE_RESOURCE_UNAVAIL_UNSPECIFIED, CALL_CONGESTION },
    { PRI_CAUSE_INTERWORKING, CALL_FAILED },
    /* These speak of the channel that we chose, not of the number. */
    { PRI_CAUSE_REQUESTED_CHAN_UNAVAIL, CALL_PORT_DOWN },
    { PRI_CAUSE_CHANNEL_UNACCEPTABLE, CALL_PORT_DOWN },
    { PRI_CAUSE_IDENTIFIED_CHANNEL_NOTEXIST, CALL_PORT_DOWN },
};

enum call_cause q850_to_cause(int q850, bool answered)
{
    for (size_t i = 0; i < COUNT_OF(causes); i++)
        if (causes[i].q850 == q850)
            return causes[i].cause == CALL_NORMAL && !answered ? CALL_NO_ANSWER : causes[i].cause;
    return CALL_FAILED;
}

int q850_from_cause(enum call_cause cause)
{
    /* The peer would answer a complaint about the channel by trying the next one at once. */
    if (cause == CALL_PORT_DOWN)
        return PRI_CAUSE_NORMAL_TEMPORARY_FAILURE;
    for (size_t i = 0; i < COUNT_OF(causes); i++)
        if (causes[i].cause == cause)
            return causes[i].q850;
    return PRI_CAUSE_NORMAL_UNSPECIFIED;
}
