#include "gateway/model/wait.h"

#include "gateway/base/text.h"
#include "gateway/model/batch.h"

/* NULL when it waits for a line or a peer. */
static const char *reason_of_our_own(const struct message *message)
{
    if (message->stage == STAGE_HELD)
        return message_is_paused(message) ? "Its batch is paused." : "The operator holds it.";
    if (message->status == STATUS_SCHEDULED)
        return WAIT_FOR_SEND_TIME;
    if (message->stage == STAGE_JOINING)
        return "It waits for its other parts.";
    if (message->channel != CHANNEL_NONE)
        return NULL;
    return message->due_ms <= DUE_AT_ONCE ? "It waits for the scheduler to route it." : NULL;
}

static void write_reason(const struct message *message, const char *way, struct wait *out)
{
    const struct cause_info *last = cause_info(message->cause);
    enum queue_state state = message_queue_state(message);
    if (state == QUEUE_ACTIVE)
        TEXT_FORMAT(out->sentence, "It is being delivered to %s.", way);
    else if (message->turn == TURN_BEHIND)
        TEXT_FORMAT(out->sentence, "It waits behind an earlier message to %s, to keep their order.",
                    message->recipient);
    else if (state == QUEUE_READY)
        TEXT_FORMAT(out->sentence, "It waits its turn for %s.", way);
    else if (message->stage == STAGE_RETRY ||
             (last->temporary && !*message->line_group && message->channel != CHANNEL_NONE))
        TEXT_FORMAT(out->sentence, "It waits for a retry on %s. The last attempt ended with: %s.",
                    way, last->reason);
    else
        TEXT_FORMAT(out->sentence, "It waits for the hours in which %s may be disturbed.",
                    message->recipient);
}

void wait_describe(const struct message *message, enum peer_condition condition, const char *error,
                   const char *device, int64_t now_ms, struct wait *out)
{
    const struct peer peer = peer_of_message(message);
    const char *ours = reason_of_our_own(message);
    enum queue_state state = message_queue_state(message);
    bool could_go = !ours && state == QUEUE_READY && message->turn != TURN_BEHIND;
    bool is_stuck = could_go && condition == PEER_DOWN;
    bool lacks_device = could_go && !is_stuck && device;
    bool has_a_time = state == QUEUE_DEFERRED || state == QUEUE_SCHEDULED || is_stuck;
    out->next_ms = has_a_time && message->due_ms > now_ms ? message->due_ms : now_ms;
    if (state == QUEUE_HELD || lacks_device)
        out->next_ms = 0;

    char title[PEER_TITLE_SIZE], way[PEER_TITLE_SIZE + DESTINATION_SIZE + 16];
    peer_title(&peer, title);
    if (peer.kind == PEER_LINES)
        TEXT_FORMAT(way, "the line %s, in %s", message->target, title);
    else
        TEXT_COPY(way, title);

    if (ours)
        TEXT_COPY(out->sentence, ours);
    else if (is_stuck)
        TEXT_FORMAT(out->sentence, "It waits for %s, which is down%s%s.", way, *error ? ": " : "",
                    error);
    else if (lacks_device)
        TEXT_FORMAT(out->sentence, "It waits for the line %s, whose device %s.", message->target,
                    device);
    else
        write_reason(message, way, out);
}
