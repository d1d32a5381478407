#include "gateway/admin/prometheus.h"

#include <pthread.h>

#include "gateway/admin/peers.h"
#include "gateway/base/clock.h"
#include "gateway/base/json_member.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/metrics.h"
#include "gateway/store/monitoring.h"
#include "gateway/store/sip_logins.h"
#include "gateway/store/smpp_peers.h"

/* Anyone may ask, and counting a long queue takes time: the page is reused for this many times
 * as long as it took to make. */
enum { REUSE_FACTOR = 10 };

static void write_queue(struct writer *out, struct queue_figures queue)
{
    metrics_write_header(out, "smcgw_queue_messages", "gauge", "Messages that have not ended.");
    writer_format(out, "smcgw_queue_messages{status=\"queued\"} %d\n", queue.queued);
    writer_format(out, "smcgw_queue_messages{status=\"scheduled\"} %d\n", queue.scheduled);
    writer_format(out, "smcgw_queue_messages{status=\"sent\"} %d\n", queue.sent);
    metrics_write_header(out, "smcgw_queue_age_seconds", "gauge",
                         "How long the oldest queued message has waited.");
    writer_format(out, "smcgw_queue_age_seconds %d\n", queue.oldest_s);
}

static void write_roles(struct writer *out, const struct process_reports *processes)
{
    static const char *const roles[] = { "north", "scheduler", "channel" };
    metrics_write_header(out, "smcgw_processes", "gauge", "Processes heard from in the last 6 s.");
    for (size_t role = 0; role < COUNT_OF(roles); role++) {
        size_t count = 0;
        for (size_t i = 0; i < processes->count; i++)
            count += text_equal(processes->items[i].role, roles[role]);
        writer_format(out, "smcgw_processes{role=\"%s\"} %zu\n", roles[role], count);
    }
}

static void write_ports(struct writer *out, const struct process_reports *processes,
                        const char *name, const char *key, const char *help)
{
    metrics_write_header(out, name, "gauge", help);
    for (size_t i = 0; i < processes->count; i++) {
        const json_t *ports = processes->items[i].ports;
        for (size_t k = 0; k < json_array_size(ports); k++) {
            struct writer labels = { 0 };
            metrics_write_label(&labels, "port",
                                json_member_text(json_array_get(ports, k), "name"));
            metrics_write_label(&labels, "process", processes->items[i].name);
            writer_format(out, "%s{%s} %lld\n", name, writer_string(&labels),
                          json_member_integer(json_array_get(ports, k), key));
            writer_free(&labels);
        }
    }
}

static void write_smpp_binds(struct writer *out, json_t *binds)
{
    metrics_write_header(out, "smcgw_smpp_binds", "gauge", "Live binds of accounts and links.");
    writer_format(out, "smcgw_smpp_binds %zu\n", json_array_size(binds));
    json_decref(binds);
}

static void write_devices(struct writer *out, struct store *store)
{
    int64_t counts[REGISTRATION_STATE_COUNT];
    store_count_sip_lines(store, counts);
    metrics_write_header(out, "smcgw_sip_devices", "gauge", "Lines that have a SIP login.");
    for (size_t state = 0; state < REGISTRATION_STATE_COUNT; state++)
        writer_format(out, "smcgw_sip_devices{state=\"%s\"} %lld\n",
                      registration_state_names[state], (long long)counts[state]);
}

static void write_page(struct service *service, struct writer *out)
{
    struct process_reports processes = store_list_processes(service->store);
    write_queue(out, store_queue_figures(service->store, 0));
    write_roles(out, &processes);
    write_ports(out, &processes, "smcgw_port_up", "up", "Whether a span or trunk can take calls.");
    write_ports(out, &processes, "smcgw_port_channels", "channels", "Its channels.");
    write_ports(out, &processes, "smcgw_port_channels_in_use", "in_use", "Its calls.");
    peers_write_metrics(service, out);
    write_smpp_binds(out, store_list_smpp_binds(service->store));
    write_devices(out, service->store);
    for (enum metric metric = 0; metric < METRIC_COUNT; metric++) {
        metrics_write_definition(out, metric);
        for (size_t i = 0; i < processes.count; i++)
            metrics_write_values(out, metric, processes.items[i].name, processes.items[i].metrics);
    }
    process_reports_clear(&processes);
}

void prometheus_write(struct service *service, struct writer *out)
{
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    static struct writer page;
    static int64_t good_until_ms;

    pthread_mutex_lock(&mutex);
    int64_t started_ms = clock_steady_ms();
    if (started_ms >= good_until_ms) {
        page.len = 0;
        write_page(service, &page);
        int64_t took_ms = clock_steady_ms() - started_ms;
        good_until_ms = store_failed(service->store) ? 0 : started_ms + REUSE_FACTOR * took_ms;
    }
    writer_bytes(out, page.bytes, page.len);
    pthread_mutex_unlock(&mutex);
}
