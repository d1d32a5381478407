#include "gateway/store/meters.h"

#include "gateway/store/sql.h"

#define MONTH "date_trunc('month', now() AT TIME ZONE 'UTC')::date"
#define COUNTED(statuses)                                                                          \
    "(SELECT count(*) FROM message WHERE tenant_id = $1 AND kind <> 'part'"                        \
    " AND kind IN ('text', 'notice')"                                                              \
    " AND direction COLLATE \"C\" IN ('out', 'internal')"                                          \
    " AND status COLLATE \"C\" IN (" statuses "))"
#define WAITING COUNTED("'scheduled', 'queued'")
#define UNFINISHED COUNTED("'scheduled', 'queued', 'sent'")
#define USED_SO_FAR                                                                                \
    "(SELECT coalesce(sum(messages), 0)::bigint + " UNFINISHED " FROM usage"                       \
    " WHERE day >= " MONTH " AND tenant_id = $1 AND direction <> 'in')"
#define METERED "CASE WHEN month >= " MONTH " THEN used ELSE 0 END"
#define COLUMNS                                                                                    \
    "paid_until_ns, " METERED " AS used, waiting, counted_at,"                                     \
    " (" MONTH " + interval '1 month') AT TIME ZONE 'UTC' AS month_ends_at"

void store_lock_meters(struct store *store)
{
    store_lock(store, "meters");
}

struct meter store_lock_meter(struct store *store, int tenant_id)
{
    store_lock_meters(store);
    struct sql_rows row =
        sql_run(store, "SELECT " COLUMNS " FROM meter WHERE tenant_id = $1", SQL_INT4(tenant_id));
    if (!sql_count(row))
        row = sql_run(store,
                      "INSERT INTO meter (tenant_id, month, used, waiting)"
                      " VALUES ($1, " MONTH ", " USED_SO_FAR ", " WAITING ") RETURNING " COLUMNS,
                      SQL_INT4(tenant_id));
    if (!sql_next(&row))
        return (struct meter){ .tenant_id = tenant_id };
    return (struct meter){ .tenant_id = tenant_id,
                           .paid_until_ns = sql_int(&row, "paid_until_ns"),
                           .used = sql_int(&row, "used"),
                           .month_ends_ms = sql_time(&row, "month_ends_at"),
                           .waiting = sql_int(&row, "waiting"),
                           .counted_ms = sql_time(&row, "counted_at") };
}

void store_save_meter(struct store *store, const struct meter *meter)
{
    sql_run(store,
            "UPDATE meter SET paid_until_ns = $2, month = greatest(month, " MONTH "), used = $3,"
            " waiting = $4, counted_at = $5 WHERE tenant_id = $1",
            SQL_INT4(meter->tenant_id), SQL_INT(meter->paid_until_ns), SQL_INT(meter->used),
            SQL_INT(meter->waiting), SQL_TIME(meter->counted_ms));
}

void store_reset_meter(struct store *store, int tenant_id)
{
    store_lock_meters(store);
    sql_run(store, "DELETE FROM meter WHERE tenant_id = $1", SQL_INT4(tenant_id));
}

int64_t store_count_waiting(struct store *store, int tenant_id)
{
    struct sql_rows row = sql_run(store, "SELECT " WAITING " AS count", SQL_INT4(tenant_id));
    return sql_next(&row) ? sql_int(&row, "count") : 0;
}

int64_t store_quota_used(struct store *store, int tenant_id)
{
    struct sql_rows row = sql_run(store,
                                  "SELECT coalesce((SELECT " METERED
                                  " FROM meter WHERE tenant_id = $1), " USED_SO_FAR ") AS used",
                                  SQL_INT4(tenant_id));
    return sql_next(&row) ? sql_int(&row, "used") : 0;
}
