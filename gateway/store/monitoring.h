/* monitoring.h - what the processes say of themselves, and figures about the messages. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/store/store.h"

struct process_report {
    char name[NAME_SIZE], role[NAME_SIZE], version[NAME_SIZE];
    int64_t started_ms;
    json_t *ports;   /* as the drivers describe them; may be NULL when it is reported */
    json_t *metrics; /* a metrics_snapshot */
    json_t *peers;   /* a presence_snapshot; not read back */
};

struct process_reports {
    struct process_report *items;
    size_t count;
};

/* The version that is stored is this program's. */
void store_report_process(struct store *store, const struct process_report *report);
/* Those heard from in the last few seconds. End with process_reports_clear. */
struct process_reports store_list_processes(struct store *store);
void process_reports_clear(struct process_reports *reports);

/* Whether the server syncs its commits to disk. */
bool store_is_durable(struct store *store);

struct queue_figures {
    int queued, scheduled, sent;
    int oldest_s; /* the age of the oldest that is queued */
};

struct traffic { /* the messages that were accepted in one minute */
    int64_t start_ms;
    int accepted, delivered, failed, received;
};

/* Here and below, tenant_id 0 stands for all. */
struct queue_figures store_queue_figures(struct store *store, int tenant_id);
/* The minutes of the last hour, oldest first. Only the newest `limit` messages are counted. */
struct sql_rows store_list_traffic(struct store *store, int tenant_id, size_t limit);
bool store_next_traffic(struct sql_rows *rows, struct traffic *out);
