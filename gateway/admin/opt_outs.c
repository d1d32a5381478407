#include "gateway/admin/opt_outs.h"

#include "gateway/admin/export.h"
#include "gateway/admin/page.h"
#include "gateway/admin/spreadsheet.h"
#include "gateway/base/json_value.h"
#include "gateway/base/text.h"
#include "gateway/numbering/pattern.h"
#include "gateway/service/deliver/opt_out.h"
#include "gateway/store/opt_outs.h"

enum { ROWS_A_PAGE = 10000, ROWS_AN_INSERT = 1000 };

static const char *const columns[] = { "number", "source", "created_at", NULL };

static json_t *entry_json(const struct opt_out *entry)
{
    return json_pack("{ss ss so}", "number", entry->number, "source",
                     opt_out_source_names[entry->source], "created_at",
                     json_time(entry->created_ms));
}

static enum smc_err export_list(struct operation *op)
{
    struct opt_out entry = { 0 };
    enum smc_err err = fields_close(&op->fields);
    export_open(op, columns);
    for (size_t count = ROWS_A_PAGE; !err && count == ROWS_A_PAGE;) {
        struct sql_rows rows =
            store_list_opt_outs(op->store, op->tenant->id, entry.number, ROWS_A_PAGE);
        for (count = 0; !err && store_next_opt_out(&rows, &entry); count++)
            err = export_row(op, entry_json(&entry));
    }
    return err;
}

enum smc_err opt_outs_list(struct operation *op)
{
    struct page page;
    if (export_is_wanted(op))
        return export_list(op);
    enum smc_err err = page_open(&page, op, PAGE_BY_NUMBER);
    if (err)
        return err;
    struct sql_rows rows =
        store_list_opt_outs(op->store, op->tenant->id, page.after_number, page.fetch);
    for (struct opt_out entry; store_next_opt_out(&rows, &entry);)
        page_add_by_number(&page, entry_json(&entry), entry.number);
    return page_answer(&page, op, "opt_outs");
}

static enum smc_err read_entry(struct operation *op, const char *typed, struct opt_out *out)
{
    *out = (struct opt_out){ .tenant_id = op->tenant->id, .source = OPT_OUT_BY_API };
    return pattern_parse_line(&op->service->config->dialplan, typed, "number", out->number,
                              op->fault);
}

static enum smc_err read_key(struct operation *op, struct opt_out *out)
{
    enum smc_err err = fields_close(&op->fields);
    return err ? err : read_entry(op, op->key, out);
}

static enum smc_err not_listed(struct operation *op)
{
    return fault_set(op->fault, SMC_ERR_NOT_FOUND, "number", "this number is not on the list");
}

static enum smc_err answer_entry(struct operation *op, const char *number)
{
    struct opt_out stored;
    return store_find_opt_out(op->store, op->tenant->id, number, &stored)
               ? operation_answer(op, entry_json(&stored))
               : not_listed(op);
}

enum smc_err opt_outs_show(struct operation *op)
{
    struct opt_out entry;
    enum smc_err err = read_key(op, &entry);
    return err ? err : answer_entry(op, entry.number);
}

enum smc_err opt_outs_add(struct operation *op)
{
    struct opt_out entry;
    enum smc_err err = read_key(op, &entry);
    if (err)
        return err;
    opt_out_add(op->service, &entry, NULL);
    return answer_entry(op, entry.number);
}

enum smc_err opt_outs_remove(struct operation *op)
{
    struct opt_out entry;
    enum smc_err err = read_key(op, &entry);
    return err || opt_out_remove(op->service, &entry, NULL) ? err : not_listed(op);
}

struct csv_options opt_outs_import_options(const struct config *config)
{
    return (struct csv_options){ .columns = columns,
                                 .column_count = 1,
                                 .required_count = 1,
                                 .rows_max = (size_t)config->http.max_batch_rows };
}

static enum smc_err import_row(struct operation *op, const struct csv_row *row, void *arg)
{
    json_t *numbers = arg;
    json_t *cells = row->cells;
    struct opt_out entry;
    enum smc_err err =
        spreadsheet_mend_number(&op->service->config->dialplan, cells, "number", op->fault);
    const char *typed = json_string_value(json_object_get(cells, "number"));
    if (!err)
        err = read_entry(op, typed ? typed : "", &entry);
    if (!err)
        json_array_append_new(numbers, json_string(entry.number));
    return err;
}

static size_t add_numbers(struct operation *op, const json_t *numbers)
{
    size_t added = 0, count = json_array_size(numbers);
    json_t *some = json_array();
    for (size_t i = 0; i < count; i++) {
        json_array_append(some, json_array_get(numbers, i));
        if (json_array_size(some) == ROWS_AN_INSERT || i + 1 == count) {
            added += opt_out_add_all(op->service, op->tenant->id, OPT_OUT_BY_API, some, NULL);
            json_array_clear(some);
        }
    }
    json_decref(some);
    return added;
}

enum smc_err opt_outs_import(struct operation *op, struct csv_reader *table)
{
    json_t *numbers = json_array();
    enum smc_err err = spreadsheet_import(op, table, import_row, numbers);
    size_t added = err ? 0 : add_numbers(op, numbers);
    json_decref(numbers);
    if (err)
        return err;
    op->summary = json_pack("{sI sI}", "imported", (json_int_t)csv_row_count(table), "added",
                            (json_int_t)added);
    op->result = json_copy(op->summary);
    json_object_set(op->result, "ignored_columns", csv_ignored_columns(table));
    return SMC_OK;
}
