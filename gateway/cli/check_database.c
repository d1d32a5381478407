#include "gateway/cli/check_database.h"

#include <stdlib.h>
#include <unistd.h>

#include "gateway/base/json_member.h"
#include "gateway/base/text.h"
#include "gateway/process/finding.h"
#include "gateway/service/deliver/peer_list.h"
#include "gateway/store/monitoring.h"
#include "gateway/store/pooler.h"
#include "gateway/store/secret_key.h"
#include "gateway/store/subscribers.h"

/* A worker reports every two seconds, so its word on a port can be that old. */
enum { PORT_NEWS_MS = 2500, PORT_POLL_MS = 250 };

struct examination {
    struct process_reports processes;
    bool durable, zone_known;
    struct secret_key key;
};

/* Straight on a store, whose fault tells a wrong schema from an outage. */
static enum smc_err examine(const struct config *config, struct examination *found,
                            struct fault *fault)
{
    const char *zone = config->dialplan.timezone;
    struct store *store = store_new();
    store_begin(store, config);
    found->processes = store_list_processes(store);
    found->key = *store_secret_key(store);
    found->durable = store_is_durable(store);
    found->zone_known = !*zone || store_knows_zone(store, zone);
    enum smc_err err = store_rollback(store, fault);
    store_free(store);
    return err;
}

static bool has_port_down(const struct process_reports *processes)
{
    for (size_t i = 0; i < processes->count; i++)
        for (size_t k = 0; k < json_array_size(processes->items[i].ports); k++)
            if (!json_member_integer(json_array_get(processes->items[i].ports, k), "up"))
                return true;
    return false;
}

static bool report_ports(const struct process_reports *processes)
{
    bool worker_runs = false;
    for (size_t i = 0; i < processes->count; i++) {
        const json_t *ports = processes->items[i].ports;
        worker_runs |= text_equal(processes->items[i].role, "channel");
        for (size_t k = 0; k < json_array_size(ports); k++)
            finding_report_port(json_array_get(ports, k));
    }
    return worker_runs;
}

static enum smc_err read_peers(struct service *service, void *arg, struct fault *fault)
{
    (void)fault;
    struct peer_list *list = arg;
    free(list->items);
    *list = peer_list_read(service);
    return SMC_OK;
}

/* While the centre runs: the ways that routes or messages need, and that do not work. */
static void report_peers(const struct config *config)
{
    struct service *service = service_new();
    struct peer_list list = { 0 };
    struct fault fault;
    char title[PEER_TITLE_SIZE];
    service_transact(service, config, read_peers, &list, &fault);
    for (size_t i = 0; i < list.count; i++)
        if (peer_entry_is_in_trouble(&list.items[i]))
            finding_report(FINDING_PROBLEM, "routes",
                           "Mend it, or correct its name in the route; see `smcgw peer list`.",
                           "%s is %s, with %lld waiting: %s",
                           peer_title(&list.items[i].peer, title),
                           peer_condition_names[list.items[i].condition],
                           (long long)list.items[i].waiting, list.items[i].error);
    free(list.items);
    service_free(service);
}

static void report_key(const struct secret_key *key)
{
    struct fault fault;
    if (secret_key_check(key, &fault))
        finding_report(FINDING_PROBLEM, "secrets", NULL, "%s", fault.detail);
    else if (!key->in_use)
        finding_report(FINDING_WARNING, "secrets",
                       "Give every node the same database.secret_key, and start one again.",
                       "passwords and signing secrets are stored unencrypted");
}

static void report_absence(const struct config *config, const struct fault *fault)
{
    if (!*config->database.url)
        finding_report(FINDING_PROBLEM, "database", "Give --dir, or set database.url.",
                       "none is set");
    else if (config->private_database && fault->code == SMC_ERR_UNAVAILABLE)
        finding_report(FINDING_WARNING, "database", "`smcgw up` creates it and runs it.",
                       "the private database is not running");
    else if (fault->code == SMC_ERR_UNSUPPORTED)
        finding_report(FINDING_PROBLEM, "database", NULL, "%s", fault->detail);
    else
        finding_report(FINDING_PROBLEM, "database",
                       "Check database.url, the server's listen_addresses and pg_hba.conf.", "%s",
                       fault->detail);
}

bool check_database(const struct config *config)
{
    struct examination found = { 0 };
    struct fault fault;
    enum smc_err err = store_check_pooler(config, &fault);
    if (!err)
        err = examine(config, &found, &fault);
    for (int ms = 0; !err && ms < PORT_NEWS_MS && has_port_down(&found.processes);
         ms += PORT_POLL_MS) {
        usleep(PORT_POLL_MS * 1000);
        process_reports_clear(&found.processes);
        err = examine(config, &found, &fault);
    }

    if (err)
        report_absence(config, &fault);
    else if (!found.durable)
        finding_report(FINDING_PROBLEM, "database", "Set fsync = on in postgresql.conf.",
                       "fsync is off, so a power cut can lose acknowledged messages");
    else
        finding_report(FINDING_OK, "database", NULL, "it takes writes, and its schema is current");
    if (!err)
        report_key(&found.key);
    if (!err && !found.zone_known)
        finding_report(FINDING_PROBLEM, "settings", "Use an IANA name such as Europe/Paris.",
                       "dialplan.timezone \"%s\" is unknown", config->dialplan.timezone);
    bool worker_runs = report_ports(&found.processes);
    if (found.processes.count > 0)
        report_peers(config);
    process_reports_clear(&found.processes);
    return worker_runs;
}
