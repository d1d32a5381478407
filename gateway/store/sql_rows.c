/* sql_rows.c - reads the binary columns of a result. */
#include <libpq-fe.h>
#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/json_value.h"
#include "gateway/base/log.h"
#include "gateway/base/text.h"
#include "gateway/store/sql.h"
#include "gateway/store/sql_types.h"

bool sql_next(struct sql_rows *rows)
{
    return ++rows->row < PQntuples(rows->result);
}

size_t sql_count(struct sql_rows rows)
{
    int64_t count = 0;
    text_to_int(PQcmdTuples((PGresult *)rows.result), 0, INT64_MAX, &count);
    return (size_t)count;
}

static int position(const struct sql_rows *rows, const char *column)
{
    int index = PQfnumber(rows->result, column);
    if (index < 0) {
        log_error("a statement lacks a column", LOG_TEXT("column", column));
        abort();
    }
    return index;
}

bool sql_is_null(const struct sql_rows *rows, const char *column)
{
    return PQgetisnull(rows->result, rows->row, position(rows, column));
}

struct reader sql_bytes(const struct sql_rows *rows, const char *column)
{
    int index = position(rows, column);
    return (struct reader){ (const uint8_t *)PQgetvalue(rows->result, rows->row, index),
                            (size_t)PQgetlength(rows->result, rows->row, index) };
}

static int64_t signed_value(struct reader bytes)
{
    uint64_t value = bytes.left && bytes.next[0] & 0x80 ? UINT64_MAX : 0;
    for (uint8_t byte; reader_u8(&bytes, &byte);)
        value = value << 8 | byte;
    return (int64_t)value;
}

int64_t sql_int(const struct sql_rows *rows, const char *column)
{
    return signed_value(sql_bytes(rows, column));
}

size_t sql_place(const struct sql_rows *rows)
{
    return (size_t)sql_int(rows, "place") - 1;
}

bool sql_bool(const struct sql_rows *rows, const char *column)
{
    return sql_int(rows, column) != 0;
}

int sql_box(const struct sql_rows *rows, const char *column)
{
    struct reader bytes = sql_bytes(rows, column);
    return bytes.left ? (int)signed_value(bytes) : -1;
}

int64_t sql_time(const struct sql_rows *rows, const char *column)
{
    struct reader bytes = sql_bytes(rows, column);
    return bytes.left ? signed_value(bytes) / 1000 + POSTGRES_EPOCH_MS : 0;
}

int64_t sql_time_us(const struct sql_rows *rows, const char *column)
{
    struct reader bytes = sql_bytes(rows, column);
    return bytes.left ? signed_value(bytes) + POSTGRES_EPOCH_MS * 1000 : 0;
}

/* libpq ends every value with a NUL, binary ones too. */
const char *sql_text(const struct sql_rows *rows, const char *column)
{
    return (const char *)sql_bytes(rows, column).next;
}

void sql_uuid(const struct sql_rows *rows, const char *column, char out[UUID_SIZE])
{
    struct reader bytes = sql_bytes(rows, column);
    out[0] = '\0';
    if (bytes.left == UUID_BYTES)
        uuid_from_bytes(bytes.next, out);
}

json_t *sql_json(const struct sql_rows *rows, const char *column)
{
    const char *text = sql_text(rows, column);
    return *text ? json_loads(text + (*text == JSONB_VERSION), JSON_DECODE_ANY, NULL) : NULL;
}

int sql_enum(const struct sql_rows *rows, const char *column, const char *const *names,
             size_t count)
{
    int index = text_index(names, count, sql_text(rows, column));
    return index < 0 ? 0 : index;
}

unsigned sql_set(const struct sql_rows *rows, const char *column, const char *const *names,
                 size_t count)
{
    json_t *array = sql_json(rows, column);
    unsigned set = json_to_set(array, names, count);
    json_decref(array);
    return set;
}

static json_t *column_json(const struct sql_rows *rows, int index)
{
    const char *column = PQfname(rows->result, index);
    char text[UUID_SIZE];
    if (PQgetisnull(rows->result, rows->row, index))
        return json_null();
    switch (PQftype(rows->result, index)) {
    case OID_BOOL:
        return json_boolean(sql_bool(rows, column));
    case OID_INT4:
    case OID_INT8:
        return json_integer(sql_int(rows, column));
    case OID_TIMESTAMPTZ:
        return json_string(clock_format(sql_time(rows, column), text));
    case OID_UUID:
        sql_uuid(rows, column, text);
        return json_string(text);
    case OID_JSONB:
        return sql_json(rows, column);
    default:
        return json_string(sql_text(rows, column));
    }
}

json_t *sql_row_object(const struct sql_rows *rows)
{
    json_t *object = json_object();
    for (int i = 0; i < PQnfields(rows->result); i++)
        json_object_set_new(object, PQfname(rows->result, i), column_json(rows, i));
    return object;
}

json_t *sql_rows_array(struct sql_rows rows)
{
    json_t *array = json_array();
    while (sql_next(&rows))
        json_array_append_new(array, sql_row_object(&rows));
    return array;
}
