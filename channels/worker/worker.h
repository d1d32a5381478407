/* worker.h - what the parts of smcgw-channel share. */
#pragma once
#include "channels/drivers/driver.h"
#include "channels/worker/call/booking.h"
#include "gateway/runtime/agent.h"

struct worker {
    struct event_base *base;
    struct agent *agent;
    struct runner *runner; /* shared with the agent, so that a call's writes stay in order */
    struct lease_keeper *keeper;
    SLIST_HEAD(, group) groups;
    TAILQ_HEAD(, booking) bookings; /* oldest first */
    struct recorder *recorder;
    struct render_pool *pool;
    struct port **ports;
    size_t port_count;
    size_t sessions;
    bool stopping;
};
