/* wait.h - what a queued or scheduled message waits for, in a sentence. Pure. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/model/peer_status.h"

#define WAIT_FOR_SEND_TIME "It waits for its send time."

struct wait {
    char sentence[640];
    int64_t next_ms; /* when it is tried next; 0 when only somebody else's act can bring that on */
};

/* `condition` is that of peer_of_message, and `error` says what is wrong with it, or is "".
 * `device` says what is wrong with the line's SIP device, or is NULL. */
void wait_describe(const struct message *message, enum peer_condition condition, const char *error,
                   const char *device, int64_t now_ms, struct wait *out);
