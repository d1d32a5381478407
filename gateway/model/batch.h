/* batch.h - the messages of one request, as something that can be followed, paused and cancelled.
 */
#pragma once
#include "gateway/model/message.h"

enum { BATCH_NAME_MAX = 255 };

enum batch_state { BATCH_RUNNING, BATCH_PAUSED, BATCH_CANCELLED, BATCH_STATE_COUNT };
extern const char *const batch_state_names[BATCH_STATE_COUNT];

struct batch {
    char id[UUID_SIZE];
    int64_t seq;
    int tenant_id;
    char name[BATCH_NAME_MAX + 1];
    enum batch_state state;
    int64_t first_ms, last_ms; /* its messages were created at these times, or between them */
    size_t rows_read, accepted;
    bool sweeping; /* its state has reached only the messages up to `swept` */
    struct message_place swept;
};

/* Whether it is held by its batch, and not by the operator. */
bool message_is_paused(const struct message *message);
