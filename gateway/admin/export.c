#include "gateway/admin/export.h"

#include "gateway/base/json_sink.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/http/csv.h"

enum { COLUMNS_MAX = 32, NUMBER_TEXT_SIZE = 24 };

bool export_is_wanted(struct operation *op)
{
    static const char *const formats[] = { "json", "csv" };
    int format = op->accepts_csv;
    fields_choice(&op->fields, "format", formats, COUNT_OF(formats), &format);
    return format;
}

static size_t count_columns(const struct operation *op)
{
    size_t count = 0;
    while (count < COLUMNS_MAX && op->columns[count])
        count++;
    return count;
}

void export_open(struct operation *op, const char *const *columns)
{
    spool_clear(&op->table);
    op->columns = columns;
    csv_write_row(&op->table.bytes, columns, count_columns(op));
}

void export_open_json(struct operation *op, const char *name, const char *const *columns)
{
    spool_clear(&op->table);
    op->columns = columns;
    op->row_count = 0;
    op->table.is_json = true;
    writer_format(&op->table.bytes, "{\"%s\":[", name);
}

void export_close(struct operation *op)
{
    if (op->table.is_json)
        writer_text(&op->table.bytes, "]}\n");
}

static void write_object(struct operation *op, const json_t *row)
{
    if (op->row_count++)
        writer_u8(&op->table.bytes, ',');
    json_write(&op->table.bytes, row);
}

static void write_cells(struct operation *op, const json_t *row)
{
    const char *cells[COLUMNS_MAX];
    char numbers[COLUMNS_MAX][NUMBER_TEXT_SIZE];
    size_t count = count_columns(op);
    for (size_t i = 0; i < count; i++) {
        const json_t *value = json_object_get(row, op->columns[i]);
        cells[i] = json_string_value(value);
        if (json_is_integer(value) && TEXT_FORMAT(numbers[i], "%lld", json_integer_value(value)))
            cells[i] = numbers[i];
    }
    csv_write_row(&op->table.bytes, cells, count);
}

enum smc_err export_row(struct operation *op, json_t *row)
{
    (op->table.is_json ? write_object : write_cells)(op, row);
    json_decref(row);
    return spool_flush(&op->table, op->fault);
}

enum smc_err export_rows(struct operation *op, const char *const *columns, json_t *rows)
{
    enum smc_err err = SMC_OK;
    export_open(op, columns);
    for (size_t i = 0; !err && i < json_array_size(rows); i++)
        err = export_row(op, json_incref(json_array_get(rows, i)));
    json_decref(rows);
    return err;
}
