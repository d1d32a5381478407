#include "gateway/model/batch.h"

const char *const batch_state_names[] = { "running", "paused", "cancelled" };

bool message_is_paused(const struct message *message)
{
    return message->stage == STAGE_HELD && *message->queue;
}
