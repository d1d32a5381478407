#include "gateway/store/contact_lists.h"

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/sql.h"

bool store_next_list(struct sql_rows *row, struct contact_list *out)
{
    *out = (struct contact_list){ 0 };
    if (!sql_next(row))
        return false;
    TEXT_COPY(out->name.shown, sql_text(row, "name"));
    TEXT_COPY(out->name.key, sql_text(row, "key"));
    json_t *contacts = sql_json(row, "contacts");
    out->count = out->capacity = json_array_size(contacts);
    out->contacts = memory_zeroed(out->count, sizeof *out->contacts);
    for (size_t i = 0; i < out->count; i++)
        out->contacts[i] = contact_from_json(json_array_get(contacts, i));
    json_decref(contacts);
    return true;
}

bool store_find_list(struct store *store, const char *number, const char *key,
                     struct contact_list *out)
{
    struct sql_rows row =
        sql_run(store, "SELECT * FROM contact_list WHERE number = $1 AND key = $2",
                SQL_TEXT(number), SQL_TEXT(key));
    return store_next_list(&row, out);
}

void store_save_list(struct store *store, const char *number, const struct contact_list *list)
{
    json_t *contacts = contact_list_to_json(list);
    sql_run(store,
            "INSERT INTO contact_list (number, key, name, contacts) VALUES ($1, $2, $3, $4)"
            " ON CONFLICT (number, key) DO UPDATE SET name = $3, contacts = $4",
            SQL_TEXT(number), SQL_TEXT(list->name.key), SQL_TEXT(list->name.shown),
            SQL_JSON(contacts));
    json_decref(contacts);
}

bool store_delete_list(struct store *store, const char *number, const char *key)
{
    return sql_count(sql_run(store, "DELETE FROM contact_list WHERE number = $1 AND key = $2",
                             SQL_TEXT(number), SQL_TEXT(key))) > 0;
}

void store_delete_lists(struct store *store, const char *number)
{
    sql_run(store, "DELETE FROM contact_list WHERE number = $1", SQL_TEXT(number));
}

size_t store_count_lists(struct store *store, const char *number)
{
    return sql_count(
        sql_run(store, "SELECT FROM contact_list WHERE number = $1", SQL_TEXT(number)));
}

struct sql_rows store_list_lists(struct store *store, const char *number)
{
    return sql_run(store, "SELECT * FROM contact_list WHERE number = $1 ORDER BY key",
                   SQL_TEXT(number));
}
