/* sql_run.c - sends statements and their values, in binary. */
#include <stdlib.h>

#include "gateway/base/json_sink.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/connection.h"
#include "gateway/store/sql.h"
#include "gateway/store/sql_types.h"

enum { PARAMETERS_MAX = 32 };

static const Oid oids[] = {
    [SQL_TYPE_BOOL] = OID_BOOL,       [SQL_TYPE_INT4] = OID_INT4,
    [SQL_TYPE_INT8] = OID_INT8,       [SQL_TYPE_TIME] = OID_TIMESTAMPTZ,
    [SQL_TYPE_TEXT] = OID_TEXT,       [SQL_TYPE_BYTES] = OID_BYTEA,
    [SQL_TYPE_UUID] = OID_UUID,       [SQL_TYPE_JSON] = OID_JSONB,
    [SQL_TYPE_INTS] = OID_INT8_ARRAY,
};

/* One dimension, no NULLs, the items' type, their count and the first index; then the items. */
static void encode_ints(const int64_t *items, size_t count, struct writer *out)
{
    const uint32_t head[] = { 1, 0, OID_INT8, (uint32_t)count, 1 };
    for (size_t i = 0; i < COUNT_OF(head); i++)
        writer_be32(out, head[i]);
    for (size_t i = 0; i < count; i++) {
        writer_be32(out, sizeof *items);
        writer_be64(out, (uint64_t)items[i]);
    }
}

int sql_encode(const struct sql_value *value, struct writer *out)
{
    size_t start = out->len;
    uint8_t uuid[UUID_BYTES];
    if (value->null)
        return -1;
    switch (value->type) {
    case SQL_TYPE_BOOL:
        writer_u8(out, value->number != 0);
        break;
    case SQL_TYPE_INT4:
        writer_be32(out, (uint32_t)value->number);
        break;
    case SQL_TYPE_INT8:
        writer_be64(out, (uint64_t)value->number);
        break;
    case SQL_TYPE_TIME:
        writer_be64(out, (uint64_t)(value->number - POSTGRES_EPOCH_MS) * 1000);
        break;
    case SQL_TYPE_BYTES:
        writer_bytes(out, value->pointer, (size_t)value->number);
        return (int)value->number;
    case SQL_TYPE_TEXT:
        writer_text(out, value->pointer ? value->pointer : "");
        break;
    case SQL_TYPE_UUID:
        if (value->pointer && uuid_to_bytes(value->pointer, uuid))
            writer_bytes(out, uuid, sizeof uuid);
        break;
    case SQL_TYPE_JSON:
        if (value->pointer) {
            writer_u8(out, JSONB_VERSION);
            json_write(out, value->pointer);
        }
        break;
    case SQL_TYPE_INTS:
        encode_ints(value->pointer, (size_t)value->number, out);
        break;
    case SQL_TYPE_END:
        break;
    }
    return out->len > start ? (int)(out->len - start) : -1;
}

int sql_count_values(const struct sql_value *values)
{
    int count = 0;
    while (values[count].type != SQL_TYPE_END)
        count++;
    return count;
}

static void prepare(struct store *store, const char *statement, const struct sql_value *values,
                    int count, char name[24])
{
    size_t index = 0;
    while (index < store->prepared_count && store->prepared[index] != statement)
        index++;
    text_format(name, 24, "s%zu", index);
    if (index < store->prepared_count || !connection_pipe(store))
        return;

    Oid types[PARAMETERS_MAX];
    for (int i = 0; i < count; i++)
        types[i] = oids[values[i].type];
    store->prepared = memory_resize(store->prepared, index + 1, sizeof *store->prepared);
    store->prepared[store->prepared_count++] = statement;
    connection_piped(store, PQsendPrepare(store->conn, name, statement, count, types));
}

void sql_send_values(struct store *store, const char *statement, const struct sql_value *values)
{
    /* First, because a value may point into the last result. */
    int count = sql_count_values(values);
    int lengths[PARAMETERS_MAX], formats[PARAMETERS_MAX];
    const char *pointers[PARAMETERS_MAX];
    if (count > PARAMETERS_MAX)
        abort();
    store->parameters.len = 0;
    for (int i = 0; i < count; i++)
        lengths[i] = sql_encode(&values[i], &store->parameters);
    const char *next = writer_string(&store->parameters);
    for (int i = 0; i < count; i++) {
        formats[i] = 1;
        pointers[i] = lengths[i] < 0 ? NULL : next;
        next += lengths[i] < 0 ? 0 : lengths[i];
    }

    char name[24];
    sql_flush(store, "");
    prepare(store, statement, values, count, name);
    if (connection_pipe(store))
        connection_piped(
            store, PQsendQueryPrepared(store->conn, name, count, pointers, lengths, formats, 1));
}

struct sql_rows sql_run_values(struct store *store, const char *statement,
                               const struct sql_value *values)
{
    sql_send_values(store, statement, values);
    connection_drain(store);
    return (struct sql_rows){ store_failed(store) ? NULL : store->result, -1 };
}
