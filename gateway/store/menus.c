#include "gateway/store/menus.h"

#include "gateway/store/sql.h"

json_t *store_find_menu(struct store *store, uint32_t code, int *tenant_id)
{
    struct sql_rows row =
        sql_run(store, "SELECT tenant_id, definition FROM menu WHERE code = $1", SQL_INT(code));
    if (!sql_next(&row))
        return NULL;
    *tenant_id = (int)sql_int(&row, "tenant_id");
    return sql_json(&row, "definition");
}

bool store_save_menu(struct store *store, int tenant_id, const struct menu_entry *entry,
                     const json_t *definition)
{
    return sql_count(sql_run(store,
                             "INSERT INTO menu (code, tenant_id, title, listed, definition)"
                             " VALUES ($1, $2, $3, $4, $5) ON CONFLICT (code) DO UPDATE"
                             " SET title = $3, listed = $4, definition = $5"
                             " WHERE menu.tenant_id = $2",
                             SQL_INT(entry->code), SQL_INT4(tenant_id), SQL_TEXT(entry->title),
                             SQL_BOOL(entry->listed), SQL_JSON(definition))) > 0;
}

bool store_delete_menu(struct store *store, uint32_t code, int tenant_id)
{
    return sql_count(sql_run(store, "DELETE FROM menu WHERE code = $1 AND tenant_id = $2",
                             SQL_INT(code), SQL_INT4(tenant_id))) > 0;
}

int64_t store_count_other_menus(struct store *store, uint32_t code, int tenant_id)
{
    struct sql_rows row =
        sql_run(store, "SELECT count(*) FROM menu WHERE tenant_id = $2 AND code <> $1",
                SQL_INT(code), SQL_INT4(tenant_id));
    return sql_next(&row) ? sql_int(&row, "count") : 0;
}

struct sql_rows store_list_menus(struct store *store, int tenant_id)
{
    return sql_run(store, "SELECT code, title, listed FROM menu WHERE tenant_id = $1 ORDER BY code",
                   SQL_INT4(tenant_id));
}

struct sql_rows store_list_offered_menus(struct store *store, uint32_t after, size_t limit)
{
    return sql_run(store,
                   "SELECT code, title, listed FROM menu JOIN tenant ON id = tenant_id"
                   " WHERE code > $1 AND listed AND NOT suspended"
                   " ORDER BY code LIMIT $2",
                   SQL_INT(after), SQL_INT(limit));
}

bool store_next_menu(struct sql_rows *rows, struct menu_entry *out)
{
    if (!sql_next(rows))
        return false;
    *out = (struct menu_entry){ (uint32_t)sql_int(rows, "code"), sql_text(rows, "title"),
                                sql_bool(rows, "listed") };
    return true;
}
