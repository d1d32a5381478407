/* sql_copy.c - rows for a binary COPY. A few wait, and share a round trip with the commit. Many
 * leave as they are made, so that the server stores some while we make the next. */
#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/store/connection.h"
#include "gateway/store/sql.h"

enum { CHUNK_BYTES = 32 << 10, UNSENT_BYTES_MAX = 1 << 20 };

static void start(struct store *store, const char *then)
{
    char *script = memory_format("%s;%s", store->copy_statement, then);
    connection_run(store, script);
    free(script);
    store->copy_started = !store_failed(store);
}

static void hand_over_rows(struct store *store)
{
    struct writer *rows = &store->copy_rows;
    if (!store_failed(store))
        connection_piped(store,
                         PQputCopyData(store->conn, (const char *)rows->bytes, (int)rows->len));
    rows->len = 0;
}

/* libpq would move all that it holds at each partial write, so we hold it while the server lags. */
static void send_ahead(struct store *store)
{
    if (!store->copy_started)
        start(store, "");
    if (store_failed(store) || connection_flush(store, store->copy_rows.len > UNSENT_BYTES_MAX))
        hand_over_rows(store);
}

void sql_copy_values(struct store *store, const char *statement, const struct sql_value *values)
{
    static const char header[19] = "PGCOPY\n\377\r\n";
    struct writer *out = &store->copy_rows;
    if (store->copy_statement != statement) {
        sql_send_gathered(store);
        sql_flush(store, "");
        store->copy_statement = statement;
        out->len = 0;
        writer_bytes(out, header, sizeof header);
    }
    size_t chunks_before = out->len / CHUNK_BYTES;
    writer_be16(out, (uint16_t)sql_count_values(values));
    for (; values->type != SQL_TYPE_END; values++)
        sql_encode_item(values, out);
    if (out->len / CHUNK_BYTES > chunks_before)
        send_ahead(store);
}

void sql_flush(struct store *store, const char *then)
{
    if (!store->copy_statement)
        return;
    bool started_ahead = store->copy_started;
    if (!started_ahead)
        start(store, then);
    store->copy_statement = NULL;
    store->copy_started = false;
    writer_be16(&store->copy_rows, 0xffff);
    hand_over_rows(store);
    if (!store_failed(store))
        connection_await(store, PQputCopyEnd(store->conn, NULL));
    if (started_ahead && *then)
        connection_run(store, then);
}
