/* sql_table.c - many rows for one execution of a statement, as an array for each column. */
#include <string.h>

#include "gateway/store/connection.h"
#include "gateway/store/sql.h"

/* SQL_SET_EACH walks along its arrays for each row, so they must stay short. */
enum { GATHERED_ROWS_MAX = 64 };

void sql_table_add_values(struct sql_table *table, const struct sql_value *values)
{
    for (struct sql_column *column = table->columns; values->type != SQL_TYPE_END; column++) {
        column->type = values->type;
        sql_encode_item(values++, &column->items);
    }
    table->rows++;
}

static void empty(struct sql_table *table)
{
    for (size_t i = 0; i < SQL_PARAMETERS_MAX; i++)
        writer_free(&table->columns[i].items);
    *table = (struct sql_table){ 0 };
}

void sql_send_table(struct store *store, const char *statement, struct sql_table *table)
{
    struct sql_value values[SQL_PARAMETERS_MAX + 1] = { 0 };
    for (size_t i = 0; i < SQL_PARAMETERS_MAX && table->columns[i].type != SQL_TYPE_END; i++)
        values[i] = SQL_VALUE(COLUMN, false, table->rows, &table->columns[i]);
    if (table->rows > 0)
        sql_send_values(store, statement, values);
    empty(table);
}

struct sql_rows sql_run_table(struct store *store, const char *statement, struct sql_table *table)
{
    if (table->rows == 0)
        return (struct sql_rows){ NULL, -1 };
    sql_send_table(store, statement, table);
    return sql_await(store);
}

void sql_send_gathered(struct store *store)
{
    size_t count = store->gathered_count;
    store->gathered_count = 0; /* Sending comes back here. */
    for (size_t i = 0; i < count; i++)
        sql_send_table(store, store->gathered[i].statement, &store->gathered[i].table);
}

void sql_drop_gathered(struct store *store)
{
    while (store->gathered_count > 0)
        empty(&store->gathered[--store->gathered_count].table);
}

/* It may mistake other bytes for the key, which only costs an execution. */
static bool has_room_for(const struct sql_table *table, const struct sql_value *key)
{
    const struct writer *keys = &table->columns[0].items;
    struct writer item = { 0 };
    sql_encode_item(key, &item);
    bool repeated = memmem(keys->bytes, keys->len, item.bytes, item.len) != NULL;
    writer_free(&item);
    return !repeated && table->rows < GATHERED_ROWS_MAX;
}

void sql_gather_values(struct store *store, const char *statement, const struct sql_value *values)
{
    sql_flush(store, "");
    size_t at = 0;
    while (at < store->gathered_count && store->gathered[at].statement != statement)
        at++;
    if (at == GATHERED_MAX ||
        (at < store->gathered_count && !has_room_for(&store->gathered[at].table, values))) {
        sql_send_gathered(store);
        at = 0;
    }
    if (at == store->gathered_count)
        store->gathered[store->gathered_count++].statement = statement;
    sql_table_add_values(&store->gathered[at].table, values);
}
