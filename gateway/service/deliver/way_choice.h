/* way_choice.h - which route a message has, and which of that route's ways it takes. Pure. */
#pragma once
#include "gateway/model/directory.h"
#include "gateway/model/peer_status.h"

/* Whether the route that matches a number applies to it. A subscriber or an extension is ours. */
bool way_choice_route_takes(const struct route *route, bool is_ours);
/* The tenant's own route to that number, or else everybody's; NULL when neither applies. */
const struct route *way_choice_route(const struct directory *directory, int tenant_id,
                                     const char *number, bool is_ours);

struct way_facts {
    const struct route *route;
    const struct message *message;
    const char *source_link; /* the SMPP link that brought the message, or "" */
    const struct peer_statuses *peers;
    int failures_max;
    int64_t now_ms, probe_every_ms;
};

/* From the best to the worst. */
enum way_standing {
    WAY_OPEN,
    WAY_PROBE, /* it is failing, but due to be tried again, and so as good as open */
    WAY_FAILING,
    WAY_TRIED, /* it has failed this message since the message last waited for a retry */
    WAY_DOWN,
    WAY_UNSUITED, /* it cannot carry this message */
    WAY_STANDING_COUNT,
};

struct way_choice {
    size_t order[ROUTE_WAYS_MAX];                /* indexes of the ways, the preferred first */
    enum way_standing standings[ROUTE_WAYS_MAX]; /* by index */
    size_t chosen;                               /* an index */
    size_t suited;                               /* how many could carry the message */
};

/* The first in order of those with the best standing. Weights order their ways by the sender and
 * the recipient alone, so that a conversation keeps to one way. */
void way_choice_make(const struct way_facts *facts, struct way_choice *out);
/* Whether the message is spoken or faxed, which no peer but a group of lines can do. */
bool way_choice_needs_a_line(const struct message *message);
bool way_choice_can_carry(const struct peer *way, const struct message *message,
                          const char *source_link);
