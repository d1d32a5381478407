#include "channels/worker/examine.h"

#include "channels/worker/call/access.h"
#include "channels/worker/port_events.h"
#include "channels/worker/render/synthesiser.h"
#include "gateway/base/clock.h"
#include "gateway/base/timer.h"
#include "gateway/process/finding.h"
#include "gateway/process/process.h"

enum { PORTS_WAIT_MS = 5000, PORTS_POLL_MS = 50 };

json_t *examine_ports(void *arg)
{
    const struct worker *worker = arg;
    json_t *list = json_array();
    for (size_t i = 0; i < worker->port_count; i++) {
        const struct port *port = worker->ports[i];
        struct port_status status = port_status(port);
        json_array_append_new(list, json_pack("{ss ss ss sb ss? si si}", "name", port->name,
                                              "driver", port->driver->name, "group", port->group,
                                              "up", status.up, "detail", status.detail, "channels",
                                              (int)status.channels, "in_use", (int)status.in_use));
    }
    return list;
}

static bool all_up(const struct worker *worker)
{
    for (size_t i = 0; i < worker->port_count; i++)
        if (!port_status(worker->ports[i]).up)
            return false;
    return true;
}

static void try_ports(struct worker *worker)
{
    const struct port_setup setup = { worker->base, process_config(), &port_events, worker, false };
    struct fault fault;
    worker->stopping = true; /* so that a call that comes meanwhile is refused */
    if (ports_open(&setup, &worker->ports, &worker->port_count, &fault)) {
        finding_report(FINDING_PROBLEM, "port",
                       "See docs/reference/dahdi.md or docs/reference/sip.md for this setting.",
                       "%s", fault.detail);
        return;
    }
    if (worker->port_count == 0)
        finding_report(FINDING_WARNING, "port",
                       "Add a [span NAME], a [trunk NAME] or [registrar] listen, or try --demo.",
                       "there is none, so no telephone can be called");
    for (int64_t end_ms = clock_steady_ms() + PORTS_WAIT_MS;
         !all_up(worker) && clock_steady_ms() < end_ms;) {
        event_base_loopexit(worker->base, TIMER_AFTER_MS(PORTS_POLL_MS));
        event_base_dispatch(worker->base);
    }
    json_t *ports = examine_ports(worker);
    for (size_t i = 0; i < json_array_size(ports); i++)
        finding_report_port(json_array_get(ports, i));
    json_decref(ports);
    ports_close(worker->ports, worker->port_count);
}

static void try_speech(const struct config_speech *settings)
{
    static const atomic_bool never = false;
    if (!settings->enabled) {
        finding_report(FINDING_OK, "speech", NULL, "switched off");
        return;
    }
    for (size_t i = 0; i < LANGUAGE_COUNT; i++) {
        const struct speaker speaker = { settings, language_list[i], &never };
        struct clip clip;
        struct fault fault;
        if (synthesiser_say(&speaker, "1 2 3", &clip, &fault)) {
            finding_report(FINDING_PROBLEM, "speech",
                           "Install espeak-ng, or mend speech.engine and its voices.", "%s",
                           fault.detail);
            return;
        }
        clip_free(&clip);
    }
    finding_report(FINDING_OK, "speech", NULL, "the engine speaks in each voice");
}

void examine_worker(struct worker *worker)
{
    if (finding_option("ports"))
        try_ports(worker);
    try_speech(&process_config()->speech);
    const char *clashing = access_clashing_setting(process_config());
    if (clashing)
        finding_report(FINDING_WARNING, "numbers", "Give speech and fax a number of their own.",
                       "%s is also centre.calling_number, so a telephone's modem would answer",
                       clashing);
}
