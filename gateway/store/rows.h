/* rows.h - the result of a listing, from which a store_next_... function takes one record at a
 * time. The rows, and the texts in those records, are valid until the store's next statement. */
#pragma once

struct sql_rows {
    const struct pg_result *result;
    int row;
};
