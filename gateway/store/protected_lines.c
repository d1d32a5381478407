#include "gateway/store/protected_lines.h"

#include "gateway/store/sql.h"

json_t *store_list_protected(struct store *store, const char *after, size_t limit)
{
    return sql_rows_array(sql_run(store,
                                  "SELECT number, subscribed FROM subscriber WHERE protected"
                                  " AND number > coalesce($1, '') ORDER BY number LIMIT $2",
                                  SQL_TEXT(after), SQL_INT(limit)));
}
