#include <stdlib.h>
#include <string.h>

#include "channels/drivers/driver.h"
#include "channels/sim/terminal.h"
#include "gateway/base/memory.h"

enum { PATIENCE_BLOCKS = 60 * 50 }; /* a minute */

struct silent_session {
    struct session session;
    unsigned blocks;
};

static bool step(struct session *session, const int16_t *in, int16_t *out)
{
    (void)in;
    memset(out, 0, DRIVER_BLOCK_SAMPLES * sizeof *out);
    return ++CONTAINER_OF(session, struct silent_session, session)->blocks < PATIENCE_BLOCKS;
}

static void finish(struct session *session)
{
    free(session);
}

struct session *silent_session_new(struct phone *phone)
{
    struct silent_session *silent = MEMORY_NEW(struct silent_session);
    (void)phone;
    silent->session = (struct session){ .step = step, .finish = finish };
    return &silent->session;
}
