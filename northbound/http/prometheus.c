#include "northbound/http/prometheus.h"

#include <pthread.h>

#include "gateway/base/clock.h"
#include "gateway/base/json_member.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/metrics.h"
#include "gateway/store/monitoring.h"
#include "gateway/store/smpp_peers.h"

/* Anyone may ask, and counting a long queue takes time: the page is reused for this many times
 * as long as it took to make. */
enum { REUSE_FACTOR = 10 };

static void write_queue(struct writer *out, const json_t *queue)
{
    static const char *const statuses[] = { "queued", "scheduled", "sent" };
    metrics_write_header(out, "smcgw_queue_messages", "gauge", "Messages that have not ended.");
    for (size_t i = 0; i < COUNT_OF(statuses); i++)
        writer_format(out, "smcgw_queue_messages{status=\"%s\"} %lld\n", statuses[i],
                      json_member_integer(queue, statuses[i]));
    metrics_write_header(out, "smcgw_queue_age_seconds", "gauge",
                         "How long the oldest queued message has waited.");
    writer_format(out, "smcgw_queue_age_seconds %lld\n", json_member_integer(queue, "oldest_s"));
}

static void write_roles(struct writer *out, const json_t *processes)
{
    static const char *const roles[] = { "north", "scheduler", "channel" };
    metrics_write_header(out, "smcgw_processes", "gauge", "Processes heard from in the last 6 s.");
    for (size_t role = 0; role < COUNT_OF(roles); role++) {
        size_t count = 0;
        for (size_t i = 0; i < json_array_size(processes); i++)
            count +=
                text_equal(json_member_text(json_array_get(processes, i), "role"), roles[role]);
        writer_format(out, "smcgw_processes{role=\"%s\"} %zu\n", roles[role], count);
    }
}

static void write_ports(struct writer *out, const json_t *processes, const char *name,
                        const char *key, const char *help)
{
    metrics_write_header(out, name, "gauge", help);
    for (size_t i = 0; i < json_array_size(processes); i++) {
        const json_t *process = json_array_get(processes, i);
        const json_t *ports = json_object_get(process, "ports");
        for (size_t k = 0; k < json_array_size(ports); k++) {
            struct writer labels = { 0 };
            metrics_write_label(&labels, "port",
                                json_member_text(json_array_get(ports, k), "name"));
            metrics_write_label(&labels, "process", json_member_text(process, "name"));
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

static void write_page(struct service *service, struct writer *out)
{
    json_t *queue = store_queue_figures(service->store, 0);
    json_t *processes = store_list_processes(service->store);
    write_queue(out, queue);
    write_roles(out, processes);
    write_ports(out, processes, "smcgw_port_up", "up", "Whether a span or trunk can take calls.");
    write_ports(out, processes, "smcgw_port_channels", "channels", "Its channels.");
    write_ports(out, processes, "smcgw_port_channels_in_use", "in_use", "Its calls.");
    write_smpp_binds(out, store_list_smpp_binds(service->store));
    metrics_write_snapshots(out, processes);
    json_decref(queue);
    json_decref(processes);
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
