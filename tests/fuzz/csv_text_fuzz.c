/* A line that is a text with placeholders, then a file. Each row gives a text or says why not. */
#include "tests/fuzz/fuzz.h"

#include "northbound/http/batch_sheet.h"

static void fill_rows(const struct batch_sheet *sheet, const char *file)
{
    struct csv_options options = batch_sheet_options(sheet);
    struct csv_reader *table = NULL;
    struct fault fault;
    options.rows_max = 100;
    if (csv_open(file, strlen(file), &options, &table, &fault)) {
        fuzz_check_fault(&fault);
        return;
    }
    for (struct csv_row row; csv_next(table, &row);) {
        if (!row.cells || batch_sheet_fill(sheet, row.cells, &row.fault)) {
            fuzz_check_fault(&row.fault);
            continue;
        }
        const char *text = json_string_value(json_object_get(row.cells, "text"));
        REQUIRE(text && fuzz_is_utf8(text, strlen(text)));
    }
    csv_close(table);
}

void fuzz_input(struct reader input)
{
    char *whole = fuzz_string(input), *file = whole;
    json_t *object = json_pack("{ss}", "text", strsep(&file, "\n"));
    struct fields query;
    struct fault fault;
    fields_open(&query, object, true, &fault);
    struct batch_sheet *sheet = batch_sheet_read(&query);
    if (fields_close(&query))
        fuzz_check_fault(&fault);
    else if (file)
        fill_rows(sheet, file);
    batch_sheet_free(sheet);
    json_decref(object);
    free(whole);
}
