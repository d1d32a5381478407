#include "gateway/admin/subscriber_import.h"

#include "gateway/admin/audit.h"
#include "gateway/admin/spreadsheet.h"
#include "gateway/admin/subscribers.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/locale/keyword.h"
#include "gateway/numbering/pattern.h"
#include "gateway/service/deliver/subscriber.h"
#include "gateway/store/messages.h"

static const char *const columns[] = {
    "number",        "tenant",          "subscribed",       "protocol",   "alphabet",
    "clip",          "protected",       "suspended",        "timezone",   "refuse_anonymous",
    "advertising",   "language",        "caller_id_suffix", "tx_gain_db", "opening_delay_ms",
    "always_spoken", "refuses_reports", "whole_texts",
};

/* What people and the console call each value, as keyword_fold gives it. */
static const struct {
    const char *column, *value, *forms;
} synonyms[] = {
    { "protocol", "p1", "1 protocol1 protocole1 protokoll1 protocolo1 protocollo1 协议1" },
    { "protocol", "p2", "2 protocol2 protocole2 protokoll2 protocolo2 protocollo2 协议2" },
    { "protocol", "ydt-fsk", "yd/t,fsk yd/t(fsk) yd/t,fskuplink" },
    { "protocol", "ydt-dtmf", "yd/t,dtmf yd/t(dtmf) yd/t,dtmfuplink" },
    { "alphabet", "gsm", "gsm7 gsm7bit 7bit gsmonly" },
    { "alphabet", "ucs2", "unicode any" },
};

static void use_our_words(json_t *cells)
{
    char folded[NAME_SIZE];
    for (size_t i = 0; i < COUNT_OF(synonyms); i++) {
        json_t *cell = json_object_get(cells, synonyms[i].column);
        const char *forms = synonyms[i].forms;
        if (!cell || !keyword_fold(json_string_value(cell), "", folded, sizeof folded))
            continue;
        for (struct reader form; forms_next(&forms, &form);)
            if (form.left == strlen(folded) && memcmp(form.next, folded, form.left) == 0)
                json_string_set(cell, synonyms[i].value);
    }
    bool yes;
    json_t *advertising = json_object_get(cells, "advertising");
    if (advertising && keyword_read_yes_no(json_string_value(advertising), &yes))
        json_string_set(advertising, yes ? "all" : "none");
}

/* Spaces inside quotes are kept by the reader, but mean nothing in these columns. */
static void trim_cells(json_t *cells)
{
    for (size_t i = 1; i < COUNT_OF(columns); i++) {
        char text[2 * NAME_SIZE];
        json_t *cell = json_object_get(cells, columns[i]);
        if (cell && TEXT_COPY(text, json_string_value(cell)))
            json_string_set(cell, text_trim(text));
    }
}

struct import {
    json_t *seen;  /* the row of each number so far */
    json_t *known; /* those of the table's numbers that have a record */
    json_t *saved; /* an array */
    json_int_t added, changed;
};

static void save_if_changed(struct operation *op, struct import *import,
                            const struct subscriber *old, const struct subscriber *line)
{
    bool compare = old || audit_has_room(op);
    json_t *was = old ? subscribers_json(op, old) : NULL,
           *is = compare ? subscribers_json(op, line) : NULL;
    if (!json_equal(was, is)) {
        ++*(old ? &import->changed : &import->added);
        audit_note_row(op, line->number, was, is);
        store_save_subscriber(op->store, line);
        json_array_append_new(import->saved, json_string(line->number));
    }
    json_decref(was);
    json_decref(is);
}

static enum smc_err read_number(const struct config_dialplan *plan, json_t *cells,
                                char number[NUMBER_SIZE], struct fault *fault)
{
    enum smc_err err = spreadsheet_mend_number(plan, cells, "number", fault);
    const char *typed = json_string_value(json_object_get(cells, "number"));
    return err ? err : pattern_parse_line(plan, typed ? typed : "", "number", number, fault);
}

/* One question for the whole table, so that a new line's row waits for no answer. */
static json_t *find_known(struct operation *op, struct csv_reader *table)
{
    char number[NUMBER_SIZE];
    const struct csv_place start = csv_tell(table);
    json_t *numbers = json_array();
    for (struct csv_row row; csv_next(table, &row);)
        if (row.cells &&
            read_number(&op->service->config->dialplan, row.cells, number, NULL) == SMC_OK)
            json_array_append_new(numbers, json_string(number));
    csv_seek(table, start);
    json_t *known = store_find_known_lines(op->store, numbers);
    json_decref(numbers);
    return known;
}

/* The line is not locked, since one transaction cannot hold many thousands of locks. */
static enum smc_err import_row(struct operation *op, const struct csv_row *row, void *arg)
{
    const struct config_dialplan *plan = &op->service->config->dialplan;
    struct import *import = arg;
    char number[NUMBER_SIZE];
    struct fault *fault = op->fault;
    if (read_number(plan, row->cells, number, fault))
        return fault->code;
    json_t *earlier = json_object_get(import->seen, number);
    if (earlier)
        return fault_set(fault, SMC_ERR_INVALID, "number", "%s is also in row %lld", number,
                         json_integer_value(earlier));
    json_object_set_new(import->seen, number, json_integer((json_int_t)row->number));
    trim_cells(row->cells);
    use_our_words(row->cells);

    struct subscriber old = subscriber_blank(number);
    struct operation of_row = *op;
    bool known =
        json_object_get(import->known, number) && store_find_subscriber(op->store, number, &old);
    struct subscriber line = old;
    line.subscribed = true;
    spreadsheet_open_fields(&of_row.fields, row->cells, fault);
    fields_number(&of_row.fields, "number", FIELD_OPTIONAL);
    subscribers_read_options(&of_row, &line);
    enum smc_err err = fields_close(&of_row.fields);
    if (!err && !op->errors)
        save_if_changed(op, import, known ? &old : NULL, &line);
    return err;
}

struct csv_options subscriber_import_options(const struct config *config)
{
    return (struct csv_options){ .columns = columns,
                                 .column_count = COUNT_OF(columns),
                                 .required_count = 1,
                                 .rows_max = (size_t)config->http.max_batch_rows };
}

enum smc_err subscriber_import(struct operation *op, struct csv_reader *table)
{
    struct import import = { .seen = json_object(),
                             .known = find_known(op, table),
                             .saved = json_array() };
    enum smc_err err = spreadsheet_import(op, table, import_row, &import);
    json_int_t imported = (json_int_t)json_object_size(import.seen);
    store_replan_recipients(op->store, import.saved);
    json_decref(import.seen);
    json_decref(import.known);
    json_decref(import.saved);
    if (err)
        return err;
    op->summary = json_pack("{sI sI sI}", "imported", imported, "added", import.added, "changed",
                            import.changed);
    return operation_answer(op, json_pack("{sI sO}", "imported", imported, "ignored_columns",
                                          csv_ignored_columns(table)));
}
