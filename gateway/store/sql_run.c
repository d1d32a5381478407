/* sql_run.c - sends statements and their values, in binary. */
#include <stdlib.h>

#include "gateway/base/json_sink.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/connection.h"
#include "gateway/store/sql.h"
#include "gateway/store/sql_types.h"

static const struct {
    Oid one, array;
} oids[] = {
    [SQL_TYPE_BOOL] = { OID_BOOL, OID_BOOL_ARRAY },
    [SQL_TYPE_INT4] = { OID_INT4, OID_INT4_ARRAY },
    [SQL_TYPE_INT8] = { OID_INT8, OID_INT8_ARRAY },
    [SQL_TYPE_TIME] = { OID_TIMESTAMPTZ, OID_TIMESTAMPTZ_ARRAY },
    [SQL_TYPE_TEXT] = { OID_TEXT, OID_TEXT_ARRAY },
    [SQL_TYPE_BYTES] = { OID_BYTEA, OID_BYTEA_ARRAY },
    [SQL_TYPE_UUID] = { OID_UUID, OID_UUID_ARRAY },
    [SQL_TYPE_JSON] = { OID_JSONB, OID_JSONB_ARRAY },
    [SQL_TYPE_INTS] = { OID_INT8_ARRAY, 0 },
};

static Oid oid_of(const struct sql_value *value)
{
    const struct sql_column *column = value->pointer;
    return value->type == SQL_TYPE_COLUMN ? oids[column->type].array : oids[value->type].one;
}

/* One dimension, flags that the server ignores, the items' type, their count and the first index.
 */
static void encode_array_head(enum sql_type type, size_t count, struct writer *out)
{
    const uint32_t head[] = { 1, 0, oids[type].one, (uint32_t)count, 1 };
    for (size_t i = 0; i < COUNT_OF(head); i++)
        writer_be32(out, head[i]);
}

static void encode_ints(const int64_t *items, size_t count, struct writer *out)
{
    encode_array_head(SQL_TYPE_INT8, count, out);
    for (size_t i = 0; i < count; i++) {
        writer_be32(out, sizeof *items);
        writer_be64(out, (uint64_t)items[i]);
    }
}

static void encode_column(const struct sql_column *column, size_t rows, struct writer *out)
{
    encode_array_head(column->type, rows, out);
    writer_bytes(out, column->items.bytes, column->items.len);
}

/* Appends the value and returns its length, or -1 for NULL. */
static int encode(const struct sql_value *value, struct writer *out)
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
    case SQL_TYPE_COLUMN:
        encode_column(value->pointer, (size_t)value->number, out);
        break;
    case SQL_TYPE_END:
        break;
    }
    return out->len > start ? (int)(out->len - start) : -1;
}

void sql_encode_item(const struct sql_value *value, struct writer *out)
{
    size_t length_at = out->len;
    writer_be32(out, 0);
    int len = encode(value, out);
    writer_be32(&WRITER_OVER(out->bytes + length_at, 4), (uint32_t)len);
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

    Oid types[SQL_PARAMETERS_MAX];
    for (int i = 0; i < count; i++)
        types[i] = oid_of(&values[i]);
    store->prepared = memory_resize(store->prepared, index + 1, sizeof *store->prepared);
    store->prepared[store->prepared_count++] = statement;
    connection_piped(store, PQsendPrepare(store->conn, name, statement, count, types));
}

void sql_send_values(struct store *store, const char *statement, const struct sql_value *values)
{
    sql_send_gathered(store);
    /* Before any wait, because a value may point into the last result. */
    int count = sql_count_values(values);
    int lengths[SQL_PARAMETERS_MAX], formats[SQL_PARAMETERS_MAX];
    const char *pointers[SQL_PARAMETERS_MAX];
    if (count > SQL_PARAMETERS_MAX)
        abort();
    store->parameters.len = 0;
    for (int i = 0; i < count; i++)
        lengths[i] = encode(&values[i], &store->parameters);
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

struct sql_rows sql_await(struct store *store)
{
    connection_drain(store);
    return (struct sql_rows){ store_failed(store) ? NULL : store->result, -1 };
}

struct sql_rows sql_run_values(struct store *store, const char *statement,
                               const struct sql_value *values)
{
    sql_send_values(store, statement, values);
    return sql_await(store);
}
