#include "gateway/admin/peers.h"

#include <stdlib.h>
#include <sys/param.h>

#include "gateway/base/json_member.h"
#include "gateway/base/json_value.h"
#include "gateway/base/memory.h"
#include "gateway/process/metrics.h"
#include "gateway/service/deliver/peer_list.h"
#include "gateway/store/peers.h"

enum { COUNT_TIMEOUT_MS = 60 * 1000 };

static int64_t oldest_s(const struct peer_entry *entry, int64_t now_ms)
{
    return entry->oldest_ms && entry->oldest_ms < now_ms ? (now_ms - entry->oldest_ms) / 1000 : 0;
}

static json_t *entry_json(struct operation *op, const struct peer_entry *entry)
{
    bool is_there = entry->condition != PEER_DOWN || entry->peer.kind != PEER_SMPP;
    /* clang-format off */
    return json_pack("{ss ss sb ss sb sb so so sI so sI so?}",
                     "name", entry->peer.name,
                     "kind", peer_kind_names[entry->peer.kind],
                     "up", entry->condition == PEER_UP,
                     "state", peer_condition_names[entry->condition],
                     "routed", entry->routed,
                     "trouble", peer_entry_is_in_trouble(entry),
                     "last_error", json_optional_text(entry->error),
                     "failed_at", json_time(entry->failed_ms),
                     "waiting", (json_int_t)entry->waiting,
                     "oldest_at", json_time(entry->oldest_ms),
                     "oldest_s", (json_int_t)oldest_s(entry, op->service->now_ms),
                     "details", is_there ? store_peer_details(op->store, &entry->peer) : NULL);
    /* clang-format on */
}

enum smc_err peers_list(struct operation *op)
{
    store_allow_ms(op->store, COUNT_TIMEOUT_MS);
    struct peer_list list = peer_list_read(op->service);
    json_t *rows = json_array();
    for (size_t i = 0; i < list.count; i++)
        json_array_append_new(rows, entry_json(op, &list.items[i]));
    free(list.items);
    return operation_answer_list(op, "peers", rows);
}

enum gauge { GAUGE_UP, GAUGE_FAILING, GAUGE_WAITING, GAUGE_OLDEST, GAUGE_COUNT };

static const struct {
    const char *name, *help;
} gauges[GAUGE_COUNT] = {
    { "smcgw_peer_up", "Whether a way out takes messages." },
    { "smcgw_peer_failing", "Whether it can be reached but keeps failing." },
    { "smcgw_peer_waiting_messages", "The messages that wait for it." },
    { "smcgw_peer_oldest_seconds", "How long the oldest of them has waited." },
};

static void write_value(struct writer *out, enum gauge gauge, const char *kind, const char *name,
                        int64_t value)
{
    struct writer labels = { 0 };
    metrics_write_label(&labels, "kind", kind);
    metrics_write_label(&labels, "peer", name);
    writer_format(out, "%s{%s} %lld\n", gauges[gauge].name, writer_string(&labels),
                  (long long)value);
    writer_free(&labels);
}

/* Anyone may read the metrics, so the peers whose names would tell of a tenant share one label. */
static void write_gauge(struct service *service, const struct peer_list *list, enum gauge gauge,
                        struct writer *out)
{
    int64_t shared[PEER_KIND_COUNT] = { 0 };
    bool has_shared[PEER_KIND_COUNT] = { 0 };
    for (size_t i = 0; i < list->count; i++) {
        const struct peer_entry *entry = &list->items[i];
        const int64_t values[GAUGE_COUNT] = { entry->condition == PEER_UP,
                                              entry->condition == PEER_FAILING, entry->waiting,
                                              oldest_s(entry, service->now_ms) };
        enum peer_kind kind = entry->peer.kind;
        if (!entry->is_application &&
            !directory_tenant_named(&service->directory, entry->peer.name)) {
            write_value(out, gauge, peer_kind_names[kind], entry->peer.name, values[gauge]);
            continue;
        }
        has_shared[kind] = true;
        shared[kind] =
            gauge == GAUGE_OLDEST ? MAX(shared[kind], values[gauge]) : shared[kind] + values[gauge];
    }
    for (size_t kind = 0; kind < PEER_KIND_COUNT; kind++)
        if (has_shared[kind])
            write_value(out, gauge, peer_kind_names[kind], "(tenants)", shared[kind]);
}

static void write_signals(struct service *service, const struct peer_list *list, struct writer *out)
{
    static const char name[] = "smcgw_modem_signal_dbm";
    metrics_write_header(out, name, "gauge", "A GSM modem's signal, while it has one.");
    for (size_t i = 0; i < list->count; i++) {
        const struct peer *peer = &list->items[i].peer;
        if (peer->kind != PEER_MODEM || directory_tenant_named(&service->directory, peer->name))
            continue;
        json_t *details = store_peer_details(service->store, peer);
        long long level = json_member_integer(details, "signal_dbm");
        struct writer label = { 0 };
        metrics_write_label(&label, "peer", peer->name);
        if (level)
            writer_format(out, "%s{%s} %lld\n", name, writer_string(&label), level);
        writer_free(&label);
        json_decref(details);
    }
}

void peers_write_metrics(struct service *service, struct writer *out)
{
    struct peer_list list = peer_list_read(service);
    for (enum gauge gauge = 0; gauge < GAUGE_COUNT; gauge++) {
        metrics_write_header(out, gauges[gauge].name, "gauge", gauges[gauge].help);
        write_gauge(service, &list, gauge, out);
    }
    write_signals(service, &list, out);
    free(list.items);
}
