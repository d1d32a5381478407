/* sql.h - typed statements and rows, for the files of this folder alone.
 *
 *     struct sql_rows rows = sql_run(store, "SELECT name FROM tenant WHERE id = $1", SQL_INT(id));
 *     while (sql_next(&rows))
 *         use(sql_text(&rows, "name"));
 *
 * A statement is a string literal, prepared at its first use; values only ever travel as
 * parameters. Rows are valid until the store's next statement. */
#pragma once
#include <jansson.h>

#include "gateway/base/reader.h"
#include "gateway/base/uuid.h"
#include "gateway/base/writer.h"
#include "gateway/store/failure.h"
#include "gateway/store/rows.h"

enum { SQL_PARAMETERS_MAX = 32 };

enum sql_type {
    SQL_TYPE_END,
    SQL_TYPE_BOOL,
    SQL_TYPE_INT4,
    SQL_TYPE_INT8,
    SQL_TYPE_TIME,
    SQL_TYPE_TEXT,
    SQL_TYPE_BYTES,
    SQL_TYPE_UUID,
    SQL_TYPE_JSON,
    SQL_TYPE_INTS,
    SQL_TYPE_COLUMN, /* of a struct sql_table */
};

struct sql_value {
    enum sql_type type;
    bool null;
    int64_t number; /* or the length of bytes, or of an array */
    const void *pointer;
};

#define SQL_VALUE(type, null, number, pointer)                                                     \
    ((struct sql_value){ SQL_TYPE_##type, null, (int64_t)(number), pointer })
#define SQL_BOOL(value) SQL_VALUE(BOOL, false, value, NULL)
#define SQL_INT(value) SQL_VALUE(INT8, false, value, NULL)
#define SQL_INT4(value) SQL_VALUE(INT4, false, value, NULL)
#define SQL_INTS(int64s, count) SQL_VALUE(INTS, false, count, int64s) /* bigint[] */
#define SQL_BYTES(bytes, len) SQL_VALUE(BYTES, false, len, bytes)
#define SQL_INT_IF(present, value) SQL_VALUE(INT8, !(present), value, NULL)
/* These give NULL for C's way of saying none: -1, 0, 0, "" or NULL, a malformed id, NULL. */
#define SQL_BOX(box) SQL_VALUE(INT4, (box) < 0, box, NULL)
#define SQL_ID(id) SQL_VALUE(INT8, (id) == 0, id, NULL)
#define SQL_TIME(ms) SQL_VALUE(TIME, (ms) == 0, ms, NULL)
#define SQL_TEXT(text) SQL_VALUE(TEXT, false, 0, text)
#define SQL_UUID(text) SQL_VALUE(UUID, false, 0, text)
#define SQL_JSON(json) SQL_VALUE(JSON, false, 0, json)

/* The time that a parameter gives in microseconds since 1970. */
#define SQL_AT_US(parameter) "('epoch'::timestamptz + " parameter " * interval '1 us')"

/* Below every id, for the first page of a walk in their order. */
#define SQL_FIRST_UUID "'00000000-0000-0000-0000-000000000000'"

struct sql_rows sql_run_values(struct store *store, const char *statement,
                               const struct sql_value *values);
/* For a statement whose result nobody reads. It travels with the next one that is waited for,
 * which saves a round trip, and its failure shows only then. */
void sql_send_values(struct store *store, const char *statement, const struct sql_value *values);
/* Gathers a row for a `COPY ... FROM STDIN BINARY`, sent before the next statement. Each
 * value has its column's exact type. */
void sql_copy_values(struct store *store, const char *statement, const struct sql_value *values);

/* Starting a statement costs the server more than a row does, so the busiest ones take many rows at
 * once. Each column of a table becomes one parameter, an array. Start with { 0 }. */
struct sql_table {
    size_t rows;
    struct sql_column {
        enum sql_type type;
        struct writer items;
    } columns[SQL_PARAMETERS_MAX];
};

void sql_table_add_values(struct sql_table *table, const struct sql_value *values);
/* Both empty the table. One without rows is not sent, and gives no rows. */
void sql_send_table(struct store *store, const char *statement, struct sql_table *table);
struct sql_rows sql_run_table(struct store *store, const char *statement, struct sql_table *table);
/* Adds a row to a table that the store keeps for this statement, and sends before any statement
 * that is not gathered. Gathered statements may pass one another, so their order must not matter.
 * Rows with the same first value go in separate executions. */
void sql_gather_values(struct store *store, const char *statement, const struct sql_value *values);

/* For an UPDATE of the rows whose `id` is in $1: it sets the columns to the values, which are
 * written as $2[i], $3[i] and so on. A join would leave the planner a choice, which it makes badly
 * while the table is small. */
#define SQL_SET_EACH(columns, values)                                                              \
    " SET (" columns ") = (SELECT " values " FROM array_position($1, id) i) WHERE id = ANY ($1)"

#define SQL_CALL(function, store, statement, ...)                                                  \
    function(store, "" statement, (struct sql_value[]){ __VA_ARGS__ })
#define sql_run(store, ...) SQL_CALL(sql_run_values, store, __VA_ARGS__, SQL_VALUE(END, 0, 0, NULL))
#define sql_send(store, ...)                                                                       \
    SQL_CALL(sql_send_values, store, __VA_ARGS__, SQL_VALUE(END, 0, 0, NULL))
#define sql_copy(store, ...)                                                                       \
    SQL_CALL(sql_copy_values, store, __VA_ARGS__, SQL_VALUE(END, 0, 0, NULL))
#define sql_gather(store, ...)                                                                     \
    SQL_CALL(sql_gather_values, store, __VA_ARGS__, SQL_VALUE(END, 0, 0, NULL))
#define sql_table_add(table, ...)                                                                  \
    sql_table_add_values(table, (struct sql_value[]){ __VA_ARGS__, SQL_VALUE(END, 0, 0, NULL) })

bool sql_next(struct sql_rows *rows);
/* The rows that the statement returned or changed. */
size_t sql_count(struct sql_rows rows);
/* Which of a table's rows this one answers, from a column `place` that counts from 1. */
size_t sql_place(const struct sql_rows *rows);

bool sql_is_null(const struct sql_rows *rows, const char *column);
/* NULL reads as false, 0, "", no bytes, -1 for a box, and NULL for JSON. */
bool sql_bool(const struct sql_rows *rows, const char *column);
int64_t sql_int(const struct sql_rows *rows, const char *column);
int sql_box(const struct sql_rows *rows, const char *column);
int64_t sql_time(const struct sql_rows *rows, const char *column);
int64_t sql_time_us(const struct sql_rows *rows, const char *column);
const char *sql_text(const struct sql_rows *rows, const char *column);
struct reader sql_bytes(const struct sql_rows *rows, const char *column);
void sql_uuid(const struct sql_rows *rows, const char *column, char out[UUID_SIZE]);
json_t *sql_json(const struct sql_rows *rows, const char *column);
/* The position of the column's text among an enum's names; 0 when it is none of them. */
int sql_enum(const struct sql_rows *rows, const char *column, const char *const *names,
             size_t count);
/* The same for a JSON array of names, as a set of 1 << position. */
unsigned sql_set(const struct sql_rows *rows, const char *column, const char *const *names,
                 size_t count);

/* The current row as an object keyed by column, and all rows as an array of such. Columns are
 * boolean, int4, int8, text, uuid, jsonb or timestamptz (shown as RFC 3339). */
json_t *sql_row_object(const struct sql_rows *rows);
json_t *sql_rows_array(struct sql_rows rows);
