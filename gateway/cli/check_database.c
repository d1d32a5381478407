#include "gateway/cli/check_database.h"

#include <string.h>

#include "gateway/base/finding.h"
#include "gateway/base/text.h"
#include "gateway/service/service.h"
#include "gateway/store/monitoring.h"
#include "gateway/store/subscribers.h"

struct examination {
    json_t *processes;
    bool durable, zone_known;
};

static enum smc_err examine(struct service *service, void *arg, struct fault *fault)
{
    (void)fault;
    struct examination *found = arg;
    const char *zone = service->config->dialplan.timezone;
    json_decref(found->processes);
    found->processes = store_list_processes(service->store);
    found->durable = store_is_durable(service->store);
    found->zone_known = !*zone || store_knows_zone(service->store, zone);
    return SMC_OK;
}

static bool report_ports(const json_t *processes)
{
    bool worker_runs = false;
    for (size_t i = 0; i < json_array_size(processes); i++) {
        const json_t *process = json_array_get(processes, i);
        const json_t *ports = json_object_get(process, "ports");
        worker_runs |= text_equal(json_string_value(json_object_get(process, "role")), "channel");
        for (size_t k = 0; k < json_array_size(ports); k++)
            finding_report_port(json_array_get(ports, k));
    }
    return worker_runs;
}

static void report_absence(const struct config *config, const struct fault *fault)
{
    if (!*config->database.url)
        finding_report(FINDING_PROBLEM, "database", "Give --dir, or set database.url.",
                       "none is set");
    else if (config->private_database && strstr(fault->detail, "unavailable"))
        finding_report(FINDING_WARNING, "database", "`smcgw up` creates it and runs it.",
                       "the private database is not running");
    else
        finding_report(FINDING_PROBLEM, "database",
                       strstr(fault->detail, "migration")
                           ? NULL
                           : "Check database.url, the server's listen_addresses and pg_hba.conf.",
                       "%s", fault->detail);
}

bool check_database(const struct config *config)
{
    struct examination found = { 0 };
    struct fault fault;
    struct service *service = service_new();
    enum smc_err err = service_transact(service, config, examine, &found, &fault);
    service_free(service);

    if (err)
        report_absence(config, &fault);
    else if (!found.durable)
        finding_report(FINDING_PROBLEM, "database", "Set fsync = on in postgresql.conf.",
                       "fsync is off, so a power cut can lose acknowledged messages");
    else
        finding_report(FINDING_OK, "database", NULL, "it takes writes, and its schema is current");
    if (!err && !found.zone_known)
        finding_report(FINDING_PROBLEM, "settings", "Use an IANA name such as Europe/Paris.",
                       "dialplan.timezone \"%s\" is unknown", config->dialplan.timezone);
    bool worker_runs = report_ports(found.processes);
    json_decref(found.processes);
    return worker_runs;
}
