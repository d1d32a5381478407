#include "gateway/store/monitoring.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/sql.h"

/* The first step forgets processes that are long gone. The second writes nothing, and locks
 * nothing, when the row already says the same: the view live_process explains why. */
void store_report_process(struct store *store, const struct process_report *report)
{
    sql_run(store,
            "WITH gone AS (DELETE FROM process WHERE name IN (SELECT name FROM process"
            "  WHERE seen_at < now() - interval '1 hour' AND name <> $1"
            "  AND name NOT IN (SELECT name FROM live_process) FOR UPDATE SKIP LOCKED))"
            " INSERT INTO process SELECT $1, $2, '" SMCGW_VERSION "', $3, now(), $4, $5,"
            "  pg_backend_pid(), $6"
            " WHERE NOT EXISTS (SELECT FROM live_process WHERE name = $1 AND started_at = $3"
            "  AND backend_pid = pg_backend_pid() AND ports IS NOT DISTINCT FROM $4"
            "  AND metrics = $5 AND peers = $6)"
            " ON CONFLICT (name) DO UPDATE SET role = $2, version = excluded.version,"
            "  started_at = $3, seen_at = now(), ports = $4, metrics = $5, peers = $6,"
            "  backend_pid = excluded.backend_pid",
            SQL_TEXT(report->name), SQL_TEXT(report->role), SQL_TIME(report->started_ms),
            SQL_JSON(report->ports), SQL_JSON(report->metrics), SQL_JSON(report->peers));
}

struct process_reports store_list_processes(struct store *store)
{
    struct sql_rows rows = sql_run(
        store, "SELECT name, role, version, started_at, coalesce(ports, '[]') AS ports, metrics"
               " FROM live_process ORDER BY role, name");
    struct process_reports found = { memory_zeroed(sql_count(rows), sizeof *found.items), 0 };
    while (sql_next(&rows)) {
        struct process_report *report = &found.items[found.count++];
        TEXT_COPY(report->name, sql_text(&rows, "name"));
        TEXT_COPY(report->role, sql_text(&rows, "role"));
        TEXT_COPY(report->version, sql_text(&rows, "version"));
        report->started_ms = sql_time(&rows, "started_at");
        report->ports = sql_json(&rows, "ports");
        report->metrics = sql_json(&rows, "metrics");
    }
    return found;
}

void process_reports_clear(struct process_reports *reports)
{
    for (size_t i = 0; i < reports->count; i++) {
        json_decref(reports->items[i].ports);
        json_decref(reports->items[i].metrics);
    }
    free(reports->items);
}

bool store_is_durable(struct store *store)
{
    return sql_count(sql_run(store, "SELECT 1 WHERE current_setting('fsync')::boolean")) > 0;
}

/* Receipts and inbox copies that wait for an SMPP peer do not count as outgoing messages. */
#define NOT_FOR_PEERS " AND kind NOT IN ('receipt', 'forward')"

struct queue_figures store_queue_figures(struct store *store, int tenant_id)
{
    struct sql_rows row = sql_run(
        store,
        "SELECT coalesce(sum(depth) FILTER (WHERE s = 'queued'), 0)::bigint AS queued,"
        " coalesce(sum(depth) FILTER (WHERE s = 'scheduled'), 0)::bigint AS scheduled,"
        " coalesce(sum(depth) FILTER (WHERE s = 'sent'), 0)::bigint AS sent,"
        " greatest(extract(epoch FROM now() - min(since) FILTER (WHERE s = 'queued')), 0)::bigint"
        "  AS oldest_s"
        " FROM tenant t, unnest('{out,internal}'::text[]) d,"
        " unnest('{queued,scheduled,sent}'::text[]) s,"
        " LATERAL (SELECT count(*) AS depth FROM message WHERE kind <> 'part' AND tenant_id = t.id"
        "  AND direction COLLATE \"C\" = d AND status COLLATE \"C\" = s" NOT_FOR_PEERS ") counted,"
        " LATERAL (SELECT greatest(created_at, send_at) AS since FROM message WHERE kind <> 'part'"
        "  AND tenant_id = t.id AND direction COLLATE \"C\" = d"
        "  AND status COLLATE \"C\" = s" NOT_FOR_PEERS
        "  ORDER BY created_at, seq LIMIT 1) oldest WHERE $1 IN (0, t.id)",
        SQL_INT(tenant_id));
    if (!sql_next(&row))
        return (struct queue_figures){ 0 };
    return (struct queue_figures){ (int)sql_int(&row, "queued"), (int)sql_int(&row, "scheduled"),
                                   (int)sql_int(&row, "sent"), (int)sql_int(&row, "oldest_s") };
}

/* For all tenants, the primary key finds the last hour, since an id begins with the time at which
 * it was made. For one, its own lists do, so that the limit counts no other tenant's messages. */
struct sql_rows store_list_traffic(struct store *store, int tenant_id, size_t limit)
{
    /* clang-format off */
    return sql_run(store,
        "SELECT date_trunc('minute', created_at) AS minute,"
        " count(*) FILTER (WHERE direction <> 'in') AS accepted,"
        " count(*) FILTER (WHERE status = 'delivered') AS delivered,"
        " count(*) FILTER (WHERE status IN ('failed', 'expired')) AS failed,"
        " count(*) FILTER (WHERE direction = 'in') AS received"
        " FROM ((SELECT kind, direction, status, created_at FROM message WHERE $1 = 0"
        "   AND id >= rpad(lpad(to_hex($2 - 3600000), 12, '0'), 32, '0')::uuid"
        "   ORDER BY id DESC LIMIT $3)"
        "  UNION ALL (SELECT own.* FROM unnest('{out,in,internal}'::text[]) d,"
        "   unnest('{queued,scheduled,sent,delivered,failed,expired,cancelled,received}'::text[]) s,"
        "   LATERAL (SELECT kind, direction, status, created_at FROM message WHERE kind <> 'part'"
        "    AND tenant_id = $1 AND direction COLLATE \"C\" = d AND status COLLATE \"C\" = s"
        "    AND created_at >= now() - interval '1 hour' ORDER BY created_at DESC LIMIT $3) own"
        "   ORDER BY created_at DESC LIMIT $3)) recent"
        " WHERE kind = 'text' GROUP BY 1 ORDER BY 1",
        SQL_INT(tenant_id), SQL_INT(store_now_ms(store)), SQL_INT(limit));
    /* clang-format on */
}

bool store_next_traffic(struct sql_rows *rows, struct traffic *out)
{
    if (!sql_next(rows))
        return false;
    *out = (struct traffic){ sql_time(rows, "minute"), (int)sql_int(rows, "accepted"),
                             (int)sql_int(rows, "delivered"), (int)sql_int(rows, "failed"),
                             (int)sql_int(rows, "received") };
    return true;
}
