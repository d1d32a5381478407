/* plan.h - what to do with a message that is due. A pure function. */
#pragma once
#include "gateway/model/route.h"
#include "gateway/model/subscriber.h"

struct situation {
    const struct config *config;
    int64_t now_ms;
    const struct message *message;
    const struct route *route;     /* to its recipient, or NULL */
    const struct peer *way;        /* that routing has chosen, or NULL */
    const struct subscriber *line; /* the recipient's record, or that of an ordinary line */
    const struct config_hours *quiet_hours; /* that its tenant keeps for it, or NULL */
    int32_t utc_offset_s;                   /* of that line; only set when some hours apply */
    bool opted_out;                         /* its recipient, of such messages from its tenant */
    bool lines_are_down;                    /* the group that would call it */
};

enum plan_action {
    PLAN_END,      /* for `cause` */
    PLAN_WAIT,     /* until_ms, holding up nothing else */
    PLAN_QUEUE,    /* for `channel`, `target` and `box`, and plan again at until_ms */
    PLAN_INBOX,    /* of the route's tenant */
    PLAN_COMMAND,  /* a subscriber's, to be obeyed */
    PLAN_TRANSFER, /* to where the line's subscriber asked */
};

/* The strings are borrowed from the situation. */
struct plan {
    enum plan_action action;
    enum cause cause;
    int64_t until_ms;
    enum channel channel;
    const char *target;
    int box;
    const char *group; /* of lines */
};

struct plan plan_message(const struct situation *situation);
