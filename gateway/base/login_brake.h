/* login_brake.h - slows the answers to a client that keeps failing to log in. A right key is
 * never slowed, so nobody can lock another out. For one thread. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

struct login_brake { /* zeroed at first; clients that share a slot share its count */
    struct {
        unsigned failures;
        int64_t last_ms;
    } slots[1024];
};

/* Counts a failure, and returns how long to hold back its answer. */
int64_t login_brake_fail(struct login_brake *brake, const char *client, int64_t now_ms);
/* Whether the client's failures are being held back. */
bool login_brake_holds(const struct login_brake *brake, const char *client, int64_t now_ms);
