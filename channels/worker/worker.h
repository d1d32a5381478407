/* worker.h - what the parts of smcgw-channel share. */
#pragma once
#include "channels/drivers/driver.h"
#include "gateway/runtime/lease_keeper.h"

struct worker {
    struct event_base *base;
    struct runner *runner; /* shared, so what one call writes keeps its order */
    struct lease_keeper *keeper;
    struct dialler *dialler;
    struct recorder *recorder;
    struct render_pool *pool;
    struct port **ports;
    size_t port_count;
    size_t sessions;
    bool stopping;
};
