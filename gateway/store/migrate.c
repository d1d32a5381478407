/* migrate.c - brings a database to this program's schema, and checks that it is there. */
#include "gateway/base/asset.h"
#include "gateway/base/text.h"
#include "gateway/store/connection.h"
#include "gateway/store/pooler.h"
#include "gateway/store/sql.h"
#include "gateway/store/store.h"

extern const struct asset schema_assets[];

enum { MIGRATION_TIMEOUT_MS = 60 * 60 * 1000 };

static bool is_applied(struct store *store, const struct asset *migration)
{
    struct sql_rows row =
        sql_run(store, "SELECT 1 FROM migration WHERE name = $1", SQL_TEXT(migration->name));
    return sql_next(&row);
}

static void refuse(struct store *store, const char *name, const char *advice)
{
    fault_describe(&store->fault, SMC_ERR_UNSUPPORTED, NULL, "migration %s %s", name, advice);
    connection_close(store);
}

/* Returns how many are applied. */
static size_t refuse_unknown_migrations(struct store *store)
{
    size_t count = 0;
    struct sql_rows rows = sql_run(store, "SELECT name FROM migration ORDER BY name");
    for (; !store_failed(store) && sql_next(&rows); count++)
        if (!asset_find(schema_assets, sql_text(&rows, "name")))
            refuse(store, sql_text(&rows, "name"),
                   "is in the database, whose schema is newer than smcgw " SMCGW_VERSION
                   ": upgrade this program");
    return count;
}

bool schema_exists(struct store *store)
{
    return sql_count(sql_run(store, "SELECT 1 WHERE to_regclass('migration') IS NOT NULL")) > 0;
}

void schema_check(struct store *store)
{
    size_t applied = schema_exists(store) ? refuse_unknown_migrations(store) : 0;
    if (!store_failed(store) && schema_assets[applied].name)
        refuse(store, schema_assets[applied].name, "is not in the database: run `smcgw migrate`");
    store->schema_checked = !store_failed(store);
}

enum smc_err store_migrate(struct store *store, const struct config *config, int *applied,
                           struct fault *fault)
{
    connection_open(store, config);
    if (!store_failed(store) && store_check_pooler(config, fault))
        return SMC_ERR_UNSUPPORTED;
    const char *encoding = PQparameterStatus(store->conn, "server_encoding");
    if (encoding && !text_equal(encoding, "UTF8"))
        return fault_set(fault, SMC_ERR_UNSUPPORTED, "database.url",
                         "the database's encoding is %s; create it with ENCODING 'UTF8'", encoding);

    store_allow_ms(store, MIGRATION_TIMEOUT_MS);
    connection_run(store, "BEGIN; SET LOCAL enable_seqscan = on");
    store_lock(store, "migrate");
    connection_run(store, "CREATE TABLE IF NOT EXISTS migration (name text PRIMARY KEY,"
                          " applied_at timestamptz NOT NULL DEFAULT now())");
    refuse_unknown_migrations(store);
    *applied = 0;
    for (const struct asset *migration = schema_assets; migration->name; migration++) {
        if (is_applied(store, migration))
            continue;
        connection_run(store, migration->bytes);
        sql_run(store, "INSERT INTO migration (name) VALUES ($1)", SQL_TEXT(migration->name));
        ++*applied;
    }
    /* Older programs that are still connected then look at the schema again, and refuse it. */
    if (*applied > 0)
        connection_run(store, "UPDATE directory SET version = version + 1");
    return store_commit(store, fault);
}
