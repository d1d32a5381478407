/* metrics.h - this process's counters and histograms. Safe on any thread.
 * Nothing here may name a tenant or a number: /metrics needs no key. */
#pragma once
#include "gateway/base/writer.h"

struct json_t; /* jansson.h cannot be included beside libre */

enum metric {
    METRIC_ATTEMPTS,        /* labels: channel, outcome */
    METRIC_PHONE_SUBMITS,   /* label: result */
    METRIC_BATCHES,         /* label: result */
    METRIC_CALL_SECONDS,    /* label: port */
    METRIC_SNR_DB,          /* label: port */
    METRIC_LOSS_DB,         /* label: port */
    METRIC_PACKET_LOSS,     /* label: port */
    METRIC_FAR_PACKET_LOSS, /* label: port */
    METRIC_JITTER_SECONDS,  /* label: port */
    METRIC_LATE_BLOCKS,     /* label: port */
    METRIC_REFUSED_CALLS,   /* labels: port, reason */
    METRIC_BARRED,          /* label: cause */
    METRIC_OPT_OUTS,        /* labels: change, source */
    METRIC_MENU_VISITS,     /* label: result */
    METRIC_WEBHOOKS,        /* label: outcome */
    METRIC_FAILED_LOGINS,
    METRIC_FAILED_SIP_LOGINS,
    METRIC_COUNT,
};

/* The labels' values, in the order above; NULL for those that a metric lacks. */
void metrics_count(enum metric metric, const char *first, const char *second);
void metrics_count_many(enum metric metric, const char *label, unsigned times);
void metrics_observe(enum metric metric, const char *label, double value);

/* All of them, to be carried to whichever process answers /metrics. */
struct json_t *metrics_snapshot(void);

/* Prometheus's text format: a metric's header, and its values in one process's snapshot. */
void metrics_write_definition(struct writer *out, enum metric metric);
void metrics_write_values(struct writer *out, enum metric metric, const char *process,
                          const struct json_t *snapshot);
void metrics_write_header(struct writer *out, const char *name, const char *type, const char *help);
/* Appends key="value" to a list of labels. */
void metrics_write_label(struct writer *labels, const char *key, const char *value);
