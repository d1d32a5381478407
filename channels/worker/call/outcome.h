/* outcome.h - what the end of a call or a link's report means for a message. */
#pragma once
#include "channels/drivers/driver.h"
#include "channels/link/link.h"
#include "gateway/model/message.h"

struct call_ending {
    enum call_cause cause;
    bool answered;
    enum link_end link_end;
    bool heard_peer; /* a good frame came */
    bool progressed; /* something was acknowledged */
    enum channel channel;
};

/* For a message that the call did not get through. */
enum cause outcome_of_call(const struct call_ending *ending);
/* CAUSE_NONE when it depends on how the call ends. */
enum cause outcome_of_report(const struct link_report *report);
