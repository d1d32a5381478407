#include "gateway/store/tenants.h"

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/sql.h"
#include "gateway/store/webhooks.h"

#define COLUMNS "*, EXISTS (SELECT FROM webhook WHERE tenant_id = tenant.id) AS has_webhooks"

static bool read_next(struct sql_rows *rows, struct tenant *out)
{
    if (!sql_next(rows))
        return false;
    out->id = (int)sql_int(rows, "id");
    TEXT_COPY(out->name, sql_text(rows, "name"));
    TEXT_COPY(out->default_sender, sql_text(rows, "default_sender"));
    out->suspended = sql_bool(rows, "suspended");
    out->has_webhooks = sql_bool(rows, "has_webhooks");
    out->senders = sql_json(rows, "senders");
    out->destinations = sql_json(rows, "destinations");
    out->limits =
        (struct tenant_limits){ sql_int(rows, "rate_limit"), sql_int(rows, "burst"),
                                sql_int(rows, "monthly_quota"), sql_int(rows, "queue_cap") };
    out->created_ms = sql_time(rows, "created_at");
    out->prices = sql_json(rows, "prices");
    out->prepaid = sql_bool(rows, "prepaid");
    out->low_credit = sql_int(rows, "low_credit");
    out->opt_out = sql_enum(rows, "opt_out", opt_out_scope_names, OPT_OUT_SCOPE_COUNT);
    out->has_opt_outs = sql_bool(rows, "has_opt_outs");
    TEXT_COPY(out->help_text, sql_text(rows, "help_text"));
    out->quiet_hours = (struct config_hours){ (int)sql_int(rows, "quiet_from"),
                                              (int)sql_int(rows, "quiet_until") };
    return true;
}

struct tenant *store_list_tenants(struct store *store, int64_t after_version, size_t *count)
{
    struct sql_rows rows =
        sql_run(store, "SELECT " COLUMNS " FROM tenant WHERE version > $1 ORDER BY id",
                SQL_INT(after_version));
    struct tenant *tenants = memory_zeroed(sql_count(rows), sizeof *tenants);
    for (*count = 0; read_next(&rows, &tenants[*count]);)
        ++*count;
    return tenants;
}

bool store_add_tenant(struct store *store, const char *name, struct tenant *out)
{
    struct sql_rows row = sql_run(
        store, "INSERT INTO tenant (name) VALUES ($1) ON CONFLICT DO NOTHING RETURNING " COLUMNS,
        SQL_TEXT(name));
    if (!read_next(&row, out))
        return false;
    store_rotate_webhook_secret(store, out->id, 0); /* The column's default is not sealed. */
    return true;
}

bool store_lock_tenant(struct store *store, int id, struct tenant *out)
{
    struct sql_rows row = sql_run(
        store, "SELECT " COLUMNS " FROM tenant WHERE id = $1 FOR NO KEY UPDATE", SQL_INT4(id));
    return read_next(&row, out);
}

void store_save_tenant(struct store *store, const struct tenant *tenant)
{
    const struct tenant_limits *limits = &tenant->limits;
    sql_run(store,
            "UPDATE tenant SET default_sender = $2, suspended = $3, senders = $4,"
            " destinations = $5, rate_limit = $6, burst = $7, monthly_quota = $8, queue_cap = $9,"
            " prepaid = $10, low_credit = $11, opt_out = $12, help_text = $13, quiet_from = $14,"
            " quiet_until = $15 WHERE id = $1",
            SQL_INT4(tenant->id), SQL_TEXT(tenant->default_sender), SQL_BOOL(tenant->suspended),
            SQL_JSON(tenant->senders), SQL_JSON(tenant->destinations), SQL_ID(limits->rate_limit),
            SQL_ID(limits->burst), SQL_ID(limits->monthly_quota), SQL_ID(limits->queue_cap),
            SQL_BOOL(tenant->prepaid), SQL_ID(tenant->low_credit),
            SQL_TEXT(opt_out_scope_names[tenant->opt_out]), SQL_TEXT(tenant->help_text),
            SQL_INT4(tenant->quiet_hours.from_minute), SQL_INT4(tenant->quiet_hours.until_minute));
}

void store_save_prices(struct store *store, int id, const json_t *prices)
{
    sql_run(store, "UPDATE tenant SET prices = $2 WHERE id = $1", SQL_INT4(id), SQL_JSON(prices));
}

bool store_delete_tenant(struct store *store, int id)
{
    struct sql_rows row =
        sql_run(store,
                "SELECT delete_tenant($1) AS deleted"
                " WHERE NOT EXISTS (SELECT FROM message WHERE tenant_id = $1 AND kind <> 'part')"
                " AND NOT EXISTS (SELECT FROM message WHERE tenant_id = $1 AND due_at IS NOT NULL"
                "  AND lease_id IS NULL) AND NOT EXISTS (SELECT FROM usage WHERE tenant_id = $1)",
                SQL_INT4(id));
    return sql_next(&row) && sql_bool(&row, "deleted");
}
