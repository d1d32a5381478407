#include "gateway/admin/status.h"

#include "gateway/base/json_value.h"
#include "gateway/store/monitoring.h"

enum { TRAFFIC_MESSAGES_MAX = 50000 };

static json_t *queue_json(struct operation *op)
{
    struct queue_figures queue = store_queue_figures(op->store, op->who.tenant_id);
    return json_pack("{si si si si}", "queued", queue.queued, "scheduled", queue.scheduled, "sent",
                     queue.sent, "oldest_s", queue.oldest_s);
}

enum smc_err status_show(struct operation *op)
{
    json_t *list = json_array();
    struct process_reports live = store_list_processes(op->store);
    for (const struct process_report *each = live.items; each < live.items + live.count; each++)
        json_array_append_new(list, json_pack("{ss ss ss so sO}", "name", each->name, "role",
                                              each->role, "version", each->version, "started_at",
                                              json_time(each->started_ms), "ports", each->ports));
    process_reports_clear(&live);
    return operation_answer(op, json_pack("{so so}", "processes", list, "queue", queue_json(op)));
}

enum smc_err status_show_traffic(struct operation *op)
{
    json_t *list = json_array();
    struct sql_rows rows = store_list_traffic(op->store, op->who.tenant_id, TRAFFIC_MESSAGES_MAX);
    for (struct traffic minute; store_next_traffic(&rows, &minute);)
        json_array_append_new(list,
                              json_pack("{so si si si si}", "minute", json_time(minute.start_ms),
                                        "accepted", minute.accepted, "delivered", minute.delivered,
                                        "failed", minute.failed, "received", minute.received));
    return operation_answer(op, json_pack("{so so}", "queue", queue_json(op), "minutes", list));
}
