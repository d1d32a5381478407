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
    bool drowned;  /* noise hid whoever answered */
    bool no_media; /* the line carries packets, and not one came */
};

/* Why a message was still undelivered when the call ended. */
enum cause outcome_of_call(const struct call_ending *ending);
/* What was wrong with the line, or NULL when the link or the driver knows better. */
const char *outcome_line_fault(const struct call_ending *ending);
/* The outcome of one message. CAUSE_NONE when it was interrupted: outcome_of_call then decides. */
enum cause outcome_of_report(const struct link_report *report);
