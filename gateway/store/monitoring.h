/* monitoring.h - what the processes say of themselves, and figures about the messages. */
#pragma once
#include <jansson.h>

#include "gateway/store/store.h"

struct process_report {
    const char *name, *role;
    int64_t started_ms;
    json_t *ports; /* may be NULL */
    json_t *metrics;
};

void store_report_process(struct store *store, const struct process_report *report);
/* Those heard from lately, as objects: name, role, version, started_at, ports, metrics. */
json_t *store_list_processes(struct store *store);

/* Whether a live worker has a port of that group that is up. */
bool store_line_group_is_up(struct store *store, const char *group);

/* Whether the server syncs its commits to disk. */
bool store_is_durable(struct store *store);

/* tenant_id 0 stands for all. */

/* An object: queued, scheduled, sent, and oldest_s, the age of the oldest that is queued. */
json_t *store_queue_figures(struct store *store, int tenant_id);
/* The last hour's messages by the minute in which they were accepted, oldest first, as objects:
 * minute, accepted, delivered, failed, received. Only the newest `limit` are looked at. */
json_t *store_recent_traffic(struct store *store, int tenant_id, size_t limit);
