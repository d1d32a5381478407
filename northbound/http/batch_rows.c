#include "northbound/http/batch_rows.h"

#include <sodium.h>

#include "gateway/admin/spreadsheet.h"
#include "gateway/base/json_sink.h"
#include "gateway/process/process.h"
#include "northbound/http/submission.h"

static const char LIST[] = "messages";

static enum smc_err refuse_empty(struct fault *fault)
{
    return fault_set(fault, SMC_ERR_INVALID, LIST, "the batch has no messages");
}

static enum smc_err open_table(struct batch_rows *rows, uint8_t *digest, struct fault *fault)
{
    struct csv_options options = batch_sheet_options(rows->sheet);
    options.rows_max = rows->rows_max;
    enum smc_err err = httpd_body_csv(rows->request, options, &rows->table, fault);
    if (err != SMC_OK)
        return err;
    rows->place.table = csv_tell(rows->table);
    rows->checked = true;
    size_t len;
    const char *body = httpd_body(rows->request, &len);
    if (digest)
        crypto_generichash(digest, DIGEST_BYTES, (const uint8_t *)body, len, NULL, 0);
    return csv_row_count(rows->table) ? batch_sheet_check_size(rows->sheet, rows->table, fault)
                                      : refuse_empty(fault);
}

/* Parses the body whole, so as to refuse it in the words that every route uses. */
static enum smc_err refuse_items(const struct batch_rows *rows, struct fault *fault)
{
    struct fields fields;
    httpd_body_fields(rows->request, &fields, fault);
    size_t count = json_array_size(fields_array(&fields, LIST, FIELD_REQUIRED));
    enum smc_err err = fields_close(&fields);
    if (err != SMC_OK)
        return err;
    if (!count)
        return refuse_empty(fault);
    return fault_set(fault, SMC_ERR_TOO_LONG, NULL, "more than %zu messages: split the batch",
                     rows->rows_max);
}

static json_t *next_item(const struct batch_rows *rows, struct batch_place *place)
{
    json_t *item = place->rows_read < rows->rows_max ? json_list_next(&place->items) : NULL;
    place->rows_read += item != NULL;
    return item;
}

/* The digest is the one that the whole array would give. */
static enum smc_err check_items(struct batch_rows *rows, uint8_t *digest, struct fault *fault)
{
    struct batch_place place = rows->place;
    crypto_generichash_state state;
    crypto_generichash_init(&state, NULL, 0, DIGEST_BYTES);
    for (json_t *item; (item = next_item(rows, &place)); json_decref(item)) {
        if (!digest)
            continue;
        crypto_generichash_update(&state, (const uint8_t *)(place.rows_read == 1 ? "[" : ","), 1);
        submission_digest_more(&state, item);
    }
    if (digest) {
        crypto_generichash_update(&state, (const uint8_t *)"]", 1);
        crypto_generichash_final(&state, digest, DIGEST_BYTES);
    }
    rows->checked = place.items.state == JSON_LIST_ENDED;
    return rows->checked ? SMC_OK : refuse_items(rows, fault);
}

enum smc_err batch_rows_open(struct batch_rows *rows, size_t rows_max, uint8_t *digest,
                             struct fault *fault)
{
    batch_rows_close(rows);
    *rows = (struct batch_rows){ .request = rows->request,
                                 .tenant_id = rows->tenant_id,
                                 .sheet = rows->sheet,
                                 .rows_max = rows_max };
    if (rows->sheet)
        return open_table(rows, digest, fault);
    struct reader text;
    enum smc_err err = httpd_body_json_text(rows->request, &text, fault);
    if (err != SMC_OK)
        return err;
    rows->place.items = json_list_open(text, LIST);
    return digest ? check_items(rows, digest, fault) : SMC_OK;
}

enum smc_err batch_rows_check(struct batch_rows *rows, struct fault *fault)
{
    return rows->checked ? SMC_OK : check_items(rows, NULL, fault);
}

static void read_fields(const struct batch_rows *rows, json_t *object, struct batch_row *row)
{
    struct fields fields;
    if (rows->table)
        spreadsheet_open_fields(&fields, object, &row->fault);
    else
        fields_open(&fields, object, false, &row->fault);
    row->fault.code =
        submission_from_fields(&row->submission, &fields, rows->tenant_id, &row->fault);
}

static bool next_of_table(struct batch_rows *rows, struct batch_row *row)
{
    struct csv_row read;
    const struct csv_place start = rows->place.table;
    csv_seek(rows->table, start);
    if (!csv_next(rows->table, &read))
        return false;
    rows->place.table = csv_tell(rows->table);
    rows->place.rows_read++;
    *row = (struct batch_row){ .number = read.number, .fault = read.fault };
    const struct config_dialplan *plan = &process_config()->dialplan;
    if (read.cells && batch_sheet_fill(rows->sheet, read.cells, &row->fault) == SMC_OK &&
        spreadsheet_mend_number(plan, read.cells, "to", &row->fault) == SMC_OK &&
        spreadsheet_mend_number(plan, read.cells, "from", &row->fault) == SMC_OK)
        read_fields(rows, read.cells, row);
    if (row->fault.code)
        spreadsheet_quote(rows->table, start, &row->fault);
    return true;
}

bool batch_rows_next(struct batch_rows *rows, struct batch_row *row)
{
    if (rows->table)
        return next_of_table(rows, row);
    json_t *item = next_item(rows, &rows->place);
    if (!item)
        return false;
    *row = (struct batch_row){ .number = rows->place.rows_read };
    read_fields(rows, item, row);
    json_decref(item);
    return true;
}

void batch_rows_close(struct batch_rows *rows)
{
    csv_close(rows->table);
    rows->table = NULL;
}

void batch_rows_write_problem(struct writer *out, const struct batch_row *row)
{
    struct fault fault = *rest_public_fault(&row->fault);
    fault_describe(&fault, fault.code, fault.field, "row %zu: %s", row->number, fault.detail);
    json_t *problem = httpd_problem(httpd_status(&fault), &fault);
    json_object_set_new(problem, "row", json_integer((json_int_t)row->number));
    json_write(out, problem);
    json_decref(problem);
}

void batch_rows_end_answer(struct writer *out, const struct batch_rows *rows, size_t accepted)
{
    writer_format(out, ",\"accepted\":%zu,\"refused\":%zu", accepted,
                  rows->place.rows_read - accepted);
    if (rows->table) {
        writer_text(out, ",\"ignored_columns\":");
        json_write(out, csv_ignored_columns(rows->table));
    }
    writer_text(out, "}\n");
}
