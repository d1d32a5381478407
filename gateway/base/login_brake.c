#include "gateway/base/login_brake.h"

#include <stddef.h>

#include "gateway/base/memory.h"

enum { FREE_FAILURES = 3, STEP_MS = 100, LONGEST_MS = 1000, FORGOTTEN_AFTER_MS = 60 * 1000 };

static size_t slot_of(const struct login_brake *brake, const char *client)
{
    size_t slot = 0;
    for (; *client; client++)
        slot = (slot * 31 + (unsigned char)*client) % COUNT_OF(brake->slots);
    return slot;
}

bool login_brake_holds(const struct login_brake *brake, const char *client, int64_t now_ms)
{
    size_t slot = slot_of(brake, client);
    return brake->slots[slot].failures > FREE_FAILURES &&
           now_ms - brake->slots[slot].last_ms <= FORGOTTEN_AFTER_MS;
}

int64_t login_brake_fail(struct login_brake *brake, const char *client, int64_t now_ms)
{
    size_t slot = slot_of(brake, client);
    unsigned *failures = &brake->slots[slot].failures;
    if (now_ms - brake->slots[slot].last_ms > FORGOTTEN_AFTER_MS)
        *failures = 0;
    brake->slots[slot].last_ms = now_ms;
    if (*failures < FREE_FAILURES + LONGEST_MS / STEP_MS)
        ++*failures;
    return *failures > FREE_FAILURES ? (int64_t)(*failures - FREE_FAILURES) * STEP_MS : 0;
}
