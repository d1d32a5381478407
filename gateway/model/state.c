#include "gateway/model/state.h"

#define IN(stage) (1u << STAGE_##stage)
/* Not yet taken by anybody, so that the scheduler can still plan it. */
#define PENDING (IN(WAITING) | IN(READY) | IN(RETRY))
#define UNDER_WAY (PENDING | IN(FOLLOWING) | IN(AWAITING))
#define SAME_STAGE STAGE_COUNT
#define SAME_STATUS STATUS_COUNT

static const struct step {
    unsigned from; /* the stages in which the event may happen */
    enum stage stage;
    enum status status;
} steps[EVENT_COUNT] = {
    [EVENT_ACCEPT] = { IN(NEW), STAGE_WAITING, STATUS_QUEUED },
    [EVENT_SCHEDULE] = { IN(NEW), STAGE_WAITING, STATUS_SCHEDULED },
    [EVENT_RECEIVE] = { IN(NEW), STAGE_DONE, STATUS_RECEIVED },
    [EVENT_GATHER] = { IN(WAITING), STAGE_JOINING, SAME_STATUS },
    [EVENT_JOIN] = { IN(JOINING), STAGE_FOLLOWING, SAME_STATUS },
    [EVENT_AMEND] = { PENDING, STAGE_WAITING, STATUS_QUEUED },
    [EVENT_RESCHEDULE] = { PENDING, STAGE_WAITING, STATUS_SCHEDULED },
    [EVENT_DEFER] = { PENDING, STAGE_WAITING, SAME_STATUS },
    [EVENT_QUEUE] = { PENDING, STAGE_READY, STATUS_QUEUED },
    [EVENT_TRANSFER] = { PENDING, STAGE_FOLLOWING, STATUS_SENT },
    [EVENT_MISS] = { IN(READY), STAGE_RETRY, SAME_STATUS },
    [EVENT_RESUME] = { IN(READY) | IN(RETRY), SAME_STAGE, SAME_STATUS },
    [EVENT_HAND_ON] = { IN(READY), STAGE_AWAITING, STATUS_SENT },
    [EVENT_HOLD] = { PENDING, STAGE_HELD, SAME_STATUS },
    [EVENT_RELEASE] = { IN(HELD), STAGE_WAITING, SAME_STATUS },
    [EVENT_DELIVER] = { UNDER_WAY, STAGE_DONE, STATUS_DELIVERED },
    [EVENT_FAIL] = { UNDER_WAY | IN(HELD), STAGE_DONE, STATUS_FAILED },
    [EVENT_EXPIRE] = { UNDER_WAY | IN(HELD), STAGE_DONE, STATUS_EXPIRED },
    [EVENT_CANCEL] = { UNDER_WAY | IN(JOINING) | IN(HELD), STAGE_DONE, STATUS_CANCELLED },
};

static const unsigned IN_A_QUEUE = IN(READY) | IN(RETRY) | IN(JOINING) | IN(FOLLOWING);
static const unsigned NEVER_DUE = IN(FOLLOWING) | IN(DONE);

const char *const message_event_names[] = {
    "accept",  "schedule", "receive",  "gather", "join",   "amend",   "reschedule",
    "defer",   "queue",    "transfer", "miss",   "resume", "hand_on", "hold",
    "release", "deliver",  "fail",     "expire", "cancel",
};

bool state_allows(enum stage stage, enum message_event event)
{
    return steps[event].from & 1u << stage;
}

enum smc_err state_step(struct message *message, enum message_event event, struct fault *fault)
{
    const struct step *step = &steps[event];
    if (!state_allows(message->stage, event))
        return fault_set(fault, SMC_ERR_SYSTEM, NULL,
                         "the event \"%s\" cannot happen in the stage \"%s\"",
                         message_event_names[event], stage_names[message->stage]);
    if (step->stage != SAME_STAGE)
        message->stage = step->stage;
    if (step->status != SAME_STATUS)
        message->status = step->status;
    message->lease_id = 0;
    if (!(IN_A_QUEUE & 1u << message->stage))
        message->queue[0] = '\0';
    if (NEVER_DUE & 1u << message->stage)
        message->due_ms = 0;
    if (!(PENDING & 1u << message->stage) || message->status == STATUS_SCHEDULED)
        message->turn = TURN_NONE;
    return SMC_OK;
}

void state_restart(struct message *message)
{
    message->stage = STAGE_NEW;
}

enum message_event state_ending(enum cause cause)
{
    switch (cause) {
    case CAUSE_DELIVERED:
        return EVENT_DELIVER;
    case CAUSE_EXPIRED:
        return EVENT_EXPIRE;
    case CAUSE_CANCELLED:
    case CAUSE_DELETED:
    case CAUSE_REPLACED:
        return EVENT_CANCEL;
    default:
        return EVENT_FAIL;
    }
}
