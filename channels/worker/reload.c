#include "channels/worker/reload.h"

#include "channels/worker/port_events.h"
#include "channels/worker/worker.h"
#include "gateway/base/timer.h"
#include "gateway/process/process.h"

enum { SWEEP_EVERY_MS = 200 };

static void sweep(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct worker *worker = arg;
    if (ports_sweep(worker->ports, &worker->port_count))
        timer_once(worker->base, SWEEP_EVERY_MS, sweep, worker);
    port_events.changed(worker, NULL);
}

void reload_ports(void *arg)
{
    struct worker *worker = arg;
    const struct port_setup setup = {
        .base = worker->base, .config = process_config(), .host = &port_events, .arg = worker
    };
    ports_reload(&setup, &worker->ports, &worker->port_count);
    sweep(-1, 0, worker);
}
