#include "gateway/store/audit.h"

#include "gateway/store/sql.h"

void store_add_audit(struct store *store, const struct audit_entry *entry)
{
    sql_run(store,
            "INSERT INTO audit (key_id, admin, tenant, address, method, path, fields, changes,"
            " key_label) VALUES ($1, $2, $3, coalesce($4, ''), $5, $6, $7, $8,"
            " (SELECT label FROM api_key WHERE id = $1))",
            SQL_INT(entry->key_id), SQL_BOOL(entry->admin), SQL_TEXT(entry->tenant),
            SQL_TEXT(entry->address), SQL_TEXT(entry->method), SQL_TEXT(entry->path),
            SQL_JSON(entry->fields), SQL_JSON(entry->changes));
}

struct sql_rows store_list_audit(struct store *store, const char *tenant, int64_t before_id,
                                 size_t limit)
{
    return sql_run(
        store,
        "(SELECT * FROM audit WHERE $1 IS NULL AND id < $2 ORDER BY id DESC LIMIT $3) UNION ALL"
        " (SELECT * FROM audit WHERE tenant = $1 AND id < $2 ORDER BY id DESC LIMIT $3)"
        " ORDER BY id DESC",
        SQL_TEXT(tenant), SQL_INT(before_id), SQL_INT(limit));
}

bool store_next_audit(struct sql_rows *rows, struct audit_entry *out)
{
    if (!sql_next(rows))
        return false;
    *out = (struct audit_entry){ .id = sql_int(rows, "id"),
                                 .at_ms = sql_time(rows, "at"),
                                 .key_id = sql_int(rows, "key_id"),
                                 .admin = sql_bool(rows, "admin"),
                                 .tenant = sql_text(rows, "tenant"),
                                 .address = sql_text(rows, "address"),
                                 .method = sql_text(rows, "method"),
                                 .path = sql_text(rows, "path"),
                                 .key_label = sql_text(rows, "key_label"),
                                 .fields = sql_json(rows, "fields"),
                                 .changes = sql_json(rows, "changes") };
    return true;
}
