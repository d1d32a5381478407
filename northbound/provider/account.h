/* account.h - what this process knows of one provider, which sending and polling share. */
#pragma once
#include "gateway/provider/provider.h"
#include "gateway/runtime/agent.h"
#include "northbound/north.h"
#include "northbound/transfers.h"

/* One that has been deleted is kept, without an outlet, since its jobs may still be running. */
struct provider_account {
    struct provider provider;
    const struct north *north;
    struct transfers *transfers;
    struct outlet *outlet;
    bool deleted, stopping;
    int64_t throttled_until_ms;       /* on the steady clock; it holds for polling too */
    char poll_error[PEER_ERROR_SIZE]; /* "" while polling works */

    /* sending.c's own. */
    struct pace pace;
    int64_t down_until_ms, down_for_ms;
    char error[PEER_ERROR_SIZE];
};
