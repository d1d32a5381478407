/* state.h - the state machine of a message. Its table holds every legal step, and no other code
 * assigns a stage or a status. docs/architecture.md draws it. */
#pragma once
#include "gateway/model/message.h"

enum message_event {
    EVENT_ACCEPT,     /* it is to go as soon as it can */
    EVENT_SCHEDULE,   /* it is to go at its send_at */
    EVENT_RECEIVE,    /* it is a tenant's copy of a text that arrived, and goes no further */
    EVENT_GATHER,     /* it is one part of a long message */
    EVENT_JOIN,       /* that long message has been put together */
    EVENT_AMEND,      /* its sender has rewritten it, to go as soon as it can */
    EVENT_RESCHEDULE, /* its sender has rewritten it, to go later */
    EVENT_DEFER,      /* it is to be planned again at its due time */
    EVENT_QUEUE,      /* it has been given to a line or a peer */
    EVENT_TRANSFER,   /* a copy has gone to where its recipient asked */
    EVENT_MISS,       /* a call has failed, and another will be made */
    EVENT_RESUME,     /* an attempt has ended at no cost to it */
    EVENT_HAND_ON,    /* a peer has taken it, and owes a receipt */
    EVENT_HOLD,       /* the operator keeps it back */
    EVENT_RELEASE,    /* the operator lets it go on */
    EVENT_DELIVER,
    EVENT_FAIL,
    EVENT_EXPIRE,
    EVENT_CANCEL,
    EVENT_COUNT,
};

extern const char *const message_event_names[EVENT_COUNT];

bool state_allows(enum stage stage, enum message_event event);

/* Gives the message the stage and status that follow the event. It also ends the message's lease,
 * and clears the queue, the due time and the turn if the new stage has no use for them. An illegal
 * step changes nothing, and its fault names the stage and the event. */
enum smc_err state_step(struct message *message, enum message_event event, struct fault *fault);

/* Makes a message new again, when the transaction that accepted it is to be run once more. */
void state_restart(struct message *message);

/* The event by which a message ends for this cause. */
enum message_event state_ending(enum cause cause);
