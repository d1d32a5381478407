#include "gateway/store/audit.h"

#include "gateway/store/sql.h"

void store_add_audit(struct store *store, const struct audit_entry *entry)
{
    sql_run(store,
            "INSERT INTO audit (key_id, admin, tenant, address, method, path, fields)"
            " VALUES ($1, $2, $3, coalesce($4, ''), $5, $6, $7)",
            SQL_INT(entry->who->key_id), SQL_BOOL(entry->who->admin), SQL_TEXT(entry->tenant),
            SQL_TEXT(entry->address), SQL_TEXT(entry->method), SQL_TEXT(entry->path),
            SQL_JSON(entry->fields));
}

json_t *store_list_audit(struct store *store, const char *tenant, int64_t before_id, size_t limit)
{
    return sql_rows_array(sql_run(
        store,
        "(SELECT * FROM audit WHERE $1 IS NULL AND id < $2 ORDER BY id DESC LIMIT $3) UNION ALL"
        " (SELECT * FROM audit WHERE tenant = $1 AND id < $2 ORDER BY id DESC LIMIT $3)"
        " ORDER BY id DESC",
        SQL_TEXT(tenant), SQL_INT(before_id), SQL_INT(limit)));
}
