/* smcgw-channel - owns spans and trunks, and makes and takes the calls on them. */
#include "channels/worker/call/access.h"
#include "channels/worker/call/dialler.h"
#include "channels/worker/examine.h"
#include "channels/worker/port_events.h"
#include "channels/worker/record/recorder.h"
#include "channels/worker/reload.h"
#include "channels/worker/render/render_pool.h"
#include "gateway/base/log.h"
#include "gateway/base/timer.h"
#include "gateway/numbering/numbering_check.h"
#include "gateway/process/finding.h"
#include "gateway/process/process.h"
#include "gateway/runtime/heartbeat.h"
#include "gateway/runtime/watcher.h"

enum { DRAIN_POLL_MS = 20 };

static void quit_once_drained(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct worker *worker = arg;
    if (worker->sessions == 0 && agent_is_idle(worker->agent))
        process_quit();
    else
        timer_once(worker->base, DRAIN_POLL_MS, quit_once_drained, worker);
}

static void stop(void *arg)
{
    struct worker *worker = arg;
    worker->stopping = true;
    agent_drain(worker->agent, NULL, NULL);
    for (struct booking *booking = TAILQ_FIRST(&worker->bookings), *next; booking; booking = next) {
        next = TAILQ_NEXT(booking, entry);
        if (booking->state != BOOKING_DIALLED)
            booking->abandon(booking);
    }
    quit_once_drained(-1, 0, worker);
}

static void serve(struct worker *worker)
{
    struct watcher *watcher = watcher_new(worker->base);
    dialler_start(worker, watcher);
    worker->runner = agent_runner(worker->agent);
    worker->keeper = agent_keeper(worker->agent);
    worker->recorder = recorder_new();
    worker->pool = render_pool_new(worker->base, (unsigned)process_config()->speech.engines);
    struct heartbeat *heartbeat =
        heartbeat_new(worker->base, worker->runner, "channel", examine_ports, worker);

    process_on_reload(reload_ports, worker);
    process_ready();
    process_run(stop, worker);

    worker->stopping = true;
    watcher_free(watcher);
    ports_close(worker->ports, worker->port_count);
    render_pool_free(worker->pool);
    dialler_stop(worker);
    heartbeat_free(heartbeat);
    recorder_free(worker->recorder);
}

int main(int argc, char **argv)
{
    struct worker worker = { .base = process_start("channel", argc, argv, numbering_check) };
    if (finding_wanted()) {
        examine_worker(&worker);
        process_finish();
        return finding_exit_code();
    }
    const struct port_setup setup = { worker.base, process_config(), &port_events, &worker, false };
    struct fault fault;
    enum smc_err err = ports_open(&setup, &worker.ports, &worker.port_count, &fault);
    if (err) {
        log_error("cannot open a port", LOG_TEXT("setting", fault.field),
                  LOG_TEXT("cause", fault.detail));
    } else {
        if (worker.port_count == 0)
            log_warning(
                "no [span], [trunk] or [registrar] is configured, so no telephone can be called");
        const char *clashing = access_clashing_setting(process_config());
        if (clashing)
            log_warning("a telephone's modem would answer this number, as centre.calling_number",
                        LOG_TEXT("setting", clashing));
        serve(&worker);
    }
    process_finish();
    return err ? 1 : 0;
}
