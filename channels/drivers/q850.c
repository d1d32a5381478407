#include "channels/drivers/q850.h"

#include "gateway/base/memory.h"

/* Named here, since SIP uses them too and may be built without libpri. */
enum {
    UNALLOCATED_NUMBER = 1,
    NO_ROUTE_TO_NETWORK = 2,
    NO_ROUTE_TO_DESTINATION = 3,
    CHANNEL_UNACCEPTABLE = 6,
    NORMAL_CLEARING = 16,
    USER_BUSY = 17,
    NO_USER_RESPONDING = 18,
    NO_ANSWER = 19,
    SUBSCRIBER_ABSENT = 20,
    REJECTED = 21,
    NUMBER_CHANGED = 22,
    DESTINATION_OUT_OF_ORDER = 27,
    INVALID_NUMBER_FORMAT = 28,
    NORMAL_UNSPECIFIED = 31,
    NO_CIRCUIT_AVAILABLE = 34,
    NETWORK_OUT_OF_ORDER = 38,
    TEMPORARY_FAILURE = 41,
    SWITCH_CONGESTION = 42,
    REQUESTED_CIRCUIT_UNAVAILABLE = 44,
    RESOURCE_UNAVAILABLE = 47,
    OUTGOING_CALLS_BARRED = 52,
    INCOMING_CALLS_BARRED = 54,
    NO_SUCH_CHANNEL = 82,
    INTERWORKING = 127,
};

/* The first row of a cause is the one that we send. */
static const struct {
    int q850;
    enum call_cause cause;
} causes[] = {
    { NORMAL_CLEARING, CALL_NORMAL },
    { NORMAL_UNSPECIFIED, CALL_NORMAL },
    { USER_BUSY, CALL_BUSY },
    { NO_ANSWER, CALL_NO_ANSWER },
    { NO_USER_RESPONDING, CALL_NO_ANSWER },
    { UNALLOCATED_NUMBER, CALL_UNASSIGNED },
    { NUMBER_CHANGED, CALL_UNASSIGNED },
    { INVALID_NUMBER_FORMAT, CALL_UNASSIGNED },
    { DESTINATION_OUT_OF_ORDER, CALL_UNREACHABLE },
    { NO_ROUTE_TO_NETWORK, CALL_UNREACHABLE },
    { NO_ROUTE_TO_DESTINATION, CALL_UNREACHABLE },
    { SUBSCRIBER_ABSENT, CALL_UNREACHABLE },
    { REJECTED, CALL_REJECTED },
    { OUTGOING_CALLS_BARRED, CALL_REJECTED },
    { INCOMING_CALLS_BARRED, CALL_REJECTED },
    { NO_CIRCUIT_AVAILABLE, CALL_CONGESTION },
    { NETWORK_OUT_OF_ORDER, CALL_CONGESTION },
    { TEMPORARY_FAILURE, CALL_CONGESTION },
    { SWITCH_CONGESTION, CALL_CONGESTION },
    { RESOURCE_UNAVAILABLE, CALL_CONGESTION },
    { INTERWORKING, CALL_FAILED },
    /* These speak of the channel that we chose, not of the number. */
    { REQUESTED_CIRCUIT_UNAVAILABLE, CALL_PORT_DOWN },
    { CHANNEL_UNACCEPTABLE, CALL_PORT_DOWN },
    { NO_SUCH_CHANNEL, CALL_PORT_DOWN },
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
        return TEMPORARY_FAILURE;
    for (size_t i = 0; i < COUNT_OF(causes); i++)
        if (causes[i].cause == cause)
            return causes[i].q850;
    return NORMAL_UNSPECIFIED;
}
