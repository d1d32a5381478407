#include "gateway/process/metrics.h"

#include <jansson.h>
#include <pthread.h>

#include "gateway/base/memory.h"

enum { BOUNDS_MAX = 10 };

static const struct definition {
    const char *name, *help, *labels[2];
    size_t bound_count; /* 0: a counter */
    double bounds[BOUNDS_MAX];
} definitions[METRIC_COUNT] = {
    [METRIC_ATTEMPTS] = { "smcgw_attempts_total", "Delivery attempts.",
                          .labels = { "channel", "outcome" } },
    [METRIC_PHONE_SUBMITS] = { "smcgw_telephone_submissions_total",
                               "What telephones sent, by our answer.", .labels = { "result" } },
    [METRIC_BATCHES] = { "smcgw_batches_total", "Requests to send a batch.",
                         .labels = { "result" } },
    [METRIC_CALL_SECONDS] = { "smcgw_call_duration_seconds",
                              "Line time of answered calls.",
                              { "port" },
                              9,
                              { 1, 2, 3, 5, 10, 20, 50, 120, 300 } },
    [METRIC_SNR_DB] = { "smcgw_signal_snr_db",
                        "Signal-to-noise ratio of the far end, per call.",
                        { "port" },
                        8,
                        { 3, 6, 9, 12, 15, 20, 30, 40 } },
    [METRIC_LOSS_DB] = { "smcgw_signal_loss_db",
                         "How far below 0 dBm0 the far end was heard, per call.",
                         { "port" },
                         7,
                         { 6, 12, 18, 24, 30, 36, 45 } },
    [METRIC_PACKET_LOSS] = { "smcgw_packet_loss_ratio",
                             "The share of the far end's packets that was lost, per SIP call.",
                             { "port" },
                             6,
                             { 0, 0.005, 0.01, 0.02, 0.05, 0.1 } },
    [METRIC_FAR_PACKET_LOSS] = { "smcgw_far_packet_loss_ratio",
                                 "The share of our packets that the far end reported lost, per SIP "
                                 "call.",
                                 { "port" },
                                 6,
                                 { 0, 0.005, 0.01, 0.02, 0.05, 0.1 } },
    [METRIC_JITTER_SECONDS] = { "smcgw_packet_jitter_seconds",
                                "Jitter of the far end's packets, per SIP call.",
                                { "port" },
                                6,
                                { 0.002, 0.005, 0.01, 0.02, 0.04, 0.08 } },
    [METRIC_LATE_BLOCKS] = { "smcgw_late_blocks_total",
                             "Audio blocks of SIP calls and real-time loop lines that missed their "
                             "20 ms.",
                             .labels = { "port" } },
    [METRIC_REFUSED_CALLS] = { "smcgw_refused_calls_total", "Incoming calls that we turned down.",
                               .labels = { "port", "reason" } },
    [METRIC_BARRED] = { "smcgw_barred_messages_total",
                        "Messages stopped by an opt-out or by a lack of credit.",
                        .labels = { "cause" } },
    [METRIC_OPT_OUTS] = { "smcgw_opt_out_changes_total",
                          "Numbers put on opt-out lists or taken off.",
                          .labels = { "change", "source" } },
    [METRIC_MENU_VISITS] = { "smcgw_menu_visits_total",
                             "Calls to on-demand menus, by how they ended.",
                             .labels = { "result" } },
    [METRIC_WEBHOOKS] = { "smcgw_webhook_attempts_total",
                          "Webhook requests: delivered, to be retried, or failed for good.",
                          .labels = { "outcome" } },
    [METRIC_FAILED_SIP_LOGINS] = { .name = "smcgw_failed_sip_logins_total",
                                   .help =
                                       "SIP requests with an unknown user or a wrong password." },
    [METRIC_FAILED_LOGINS] = { .name = "smcgw_failed_logins_total",
                               .help = "HTTP requests with an unknown or revoked key." },
};

/* By metric and then by labels: [count, sum, one count for each bound]. */
static json_t *values;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

void metrics_write_label(struct writer *labels, const char *key, const char *value)
{
    writer_format(labels, "%s%s=\"", labels->len ? "," : "", key);
    for (; *value; value++) {
        if (*value == '"' || *value == '\\' || *value == '\n')
            writer_u8(labels, '\\');
        writer_u8(labels, (uint8_t)(*value == '\n' ? 'n' : *value));
    }
    writer_u8(labels, '"');
}

static json_t *child(json_t *object, const char *key, json_t *(*make)(void))
{
    if (!json_object_get(object, key))
        json_object_set_new(object, key, make());
    return json_object_get(object, key);
}

static void add(json_t *series, size_t index, double amount)
{
    if (index == json_array_size(series))
        json_array_append_new(series, json_real(0));
    json_t *cell = json_array_get(series, index);
    json_real_set(cell, json_real_value(cell) + amount);
}

static void record(enum metric metric, const char *first, const char *second, double value,
                   unsigned times)
{
    const struct definition *definition = &definitions[metric];
    struct writer labels = { 0 };
    if (first)
        metrics_write_label(&labels, definition->labels[0], first);
    if (second)
        metrics_write_label(&labels, definition->labels[1], second);

    pthread_mutex_lock(&mutex);
    values = values ? values : json_object();
    json_t *series =
        child(child(values, definition->name, json_object), writer_string(&labels), json_array);
    add(series, 0, times);
    add(series, 1, value);
    for (size_t i = 0; i < definition->bound_count; i++)
        add(series, 2 + i, value <= definition->bounds[i]);
    pthread_mutex_unlock(&mutex);
    writer_free(&labels);
}

void metrics_count(enum metric metric, const char *first, const char *second)
{
    record(metric, first, second, 0, 1);
}

void metrics_count_many(enum metric metric, const char *label, unsigned times)
{
    record(metric, label, NULL, 0, times);
}

void metrics_observe(enum metric metric, const char *label, double value)
{
    record(metric, label, NULL, value, 1);
}

json_t *metrics_snapshot(void)
{
    pthread_mutex_lock(&mutex);
    json_t *snapshot = values ? json_deep_copy(values) : json_object();
    pthread_mutex_unlock(&mutex);
    return snapshot;
}

void metrics_write_header(struct writer *out, const char *name, const char *type, const char *help)
{
    writer_format(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void write_series(struct writer *out, const struct definition *definition,
                         const char *labels, const json_t *series)
{
    const char *name = definition->name;
    double count = json_number_value(json_array_get(series, 0));
    if (definition->bound_count == 0) {
        writer_format(out, "%s{%s} %.0f\n", name, labels, count);
        return;
    }
    for (size_t i = 0; i < definition->bound_count; i++)
        writer_format(out, "%s_bucket{%s,le=\"%g\"} %.0f\n", name, labels, definition->bounds[i],
                      json_number_value(json_array_get(series, 2 + i)));
    writer_format(out, "%s_bucket{%s,le=\"+Inf\"} %.0f\n", name, labels, count);
    writer_format(out, "%s_sum{%s} %.3f\n", name, labels,
                  json_number_value(json_array_get(series, 1)));
    writer_format(out, "%s_count{%s} %.0f\n", name, labels, count);
}

void metrics_write_values(struct writer *out, enum metric metric, const char *process,
                          const json_t *snapshot)
{
    const char *own_labels;
    json_t *series;
    json_object_foreach(json_object_get(snapshot, definitions[metric].name), own_labels, series)
    {
        struct writer labels = { 0 };
        writer_text(&labels, own_labels);
        metrics_write_label(&labels, "process", process);
        write_series(out, &definitions[metric], writer_string(&labels), series);
        writer_free(&labels);
    }
}

void metrics_write_definition(struct writer *out, enum metric metric)
{
    const struct definition *d = &definitions[metric];
    metrics_write_header(out, d->name, d->bound_count ? "histogram" : "counter", d->help);
}
