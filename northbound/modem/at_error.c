#include "northbound/modem/at_error.h"

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

struct meaning {
    int code;
    const char *text;
    enum at_blame blame;
    enum cause cause;
};

static const struct meaning of_messages[] = {
    { 1, "unassigned number", AT_BLAME_MESSAGE, CAUSE_UNASSIGNED },
    { 30, "unknown subscriber", AT_BLAME_MESSAGE, CAUSE_UNASSIGNED },
    { 195, "invalid destination", AT_BLAME_MESSAGE, CAUSE_UNASSIGNED },
    { 21, "the network rejected the message", AT_BLAME_MESSAGE, CAUSE_INCOMPATIBLE },
    { 96, "the network found the message invalid", AT_BLAME_MESSAGE, CAUSE_INCOMPATIBLE },
    { 304, "the modem found the PDU invalid", AT_BLAME_MESSAGE, CAUSE_INCOMPATIBLE },
    { 8, "the operator has barred the SIM", AT_BLAME_MODEM, CAUSE_POSTPONED },
    { 10, "outgoing messages are barred", AT_BLAME_MODEM, CAUSE_POSTPONED },
    { 50, "the subscription has no SMS, or no credit", AT_BLAME_MODEM, CAUSE_POSTPONED },
    { 310, "no SIM", AT_BLAME_MODEM, CAUSE_POSTPONED },
    { 311, "the SIM wants its PIN", AT_BLAME_MODEM, CAUSE_POSTPONED },
    { 313, "the SIM has failed", AT_BLAME_MODEM, CAUSE_POSTPONED },
    { 316, "the SIM wants its PUK", AT_BLAME_MODEM, CAUSE_POSTPONED },
    { 330, "the SIM names no service centre", AT_BLAME_MODEM, CAUSE_POSTPONED },
    { 27, "the destination is out of order", AT_BLAME_MOMENT, CAUSE_NETWORK },
    { 38, "the network is out of order", AT_BLAME_MOMENT, CAUSE_NETWORK },
    { 41, "a temporary failure", AT_BLAME_MOMENT, CAUSE_NETWORK },
    { 42, "congestion", AT_BLAME_MOMENT, CAUSE_NETWORK },
    { 47, "the network lacks resources", AT_BLAME_MOMENT, CAUSE_NETWORK },
    { 302, "not allowed just now", AT_BLAME_MOMENT, CAUSE_NETWORK },
    { 303, "not supported", AT_BLAME_MOMENT, CAUSE_NETWORK },
    { 314, "the SIM is busy", AT_BLAME_MOMENT, CAUSE_NETWORK },
    { 321, "no such place in the memory", AT_BLAME_MOMENT, CAUSE_NETWORK },
    { 322, "the memory is full", AT_BLAME_MOMENT, CAUSE_NETWORK },
    { 331, "no network service", AT_BLAME_MOMENT, CAUSE_NETWORK },
    { 332, "the network did not answer", AT_BLAME_MOMENT, CAUSE_NETWORK },
    { 500, "an unknown error", AT_BLAME_MOMENT, CAUSE_NETWORK },
};

static const struct meaning of_equipment[] = {
    { 10, "no SIM", AT_BLAME_MODEM, CAUSE_POSTPONED },
    { 11, "the SIM wants its PIN", AT_BLAME_MODEM, CAUSE_POSTPONED },
    { 12, "the SIM wants its PUK", AT_BLAME_MODEM, CAUSE_POSTPONED },
    { 13, "the SIM has failed", AT_BLAME_MODEM, CAUSE_POSTPONED },
    { 16, "wrong PIN", AT_BLAME_MODEM, CAUSE_POSTPONED },
    { 14, "the SIM is busy", AT_BLAME_MOMENT, CAUSE_NETWORK },
    { 30, "no network service", AT_BLAME_MOMENT, CAUSE_NETWORK },
};

static const struct meaning *find(const struct meaning *meanings, size_t count, int code)
{
    for (size_t i = 0; i < count; i++)
        if (meanings[i].code == code)
            return &meanings[i];
    return NULL;
}

struct at_error at_error_of(const struct at_line *line)
{
    int code = at_number(line, 0);
    const struct meaning *meaning = at_is(line, "+CMS ERROR")
                                        ? find(of_messages, COUNT_OF(of_messages), code)
                                        : find(of_equipment, COUNT_OF(of_equipment), code);
    /* What we do not understand must not cost the message. */
    struct at_error error = { .blame = AT_BLAME_MOMENT, .cause = CAUSE_NETWORK };
    TEXT_COPY(error.text, line->text);
    if (meaning) {
        error.blame = meaning->blame;
        error.cause = meaning->cause;
        TEXT_FORMAT(error.text, "%s (%s)", line->text, meaning->text);
    }
    return error;
}
