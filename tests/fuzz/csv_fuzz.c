/* A charset byte, then a file. It must give the rows that it promised, all in valid UTF-8. */
#include "tests/fuzz/fuzz.h"

#include "gateway/http/csv.h"

static void check_row(const struct csv_row *row)
{
    if (!row->cells) {
        fuzz_check_fault(&row->fault);
        return;
    }
    const char *name;
    json_t *cell;
    json_object_foreach(row->cells, name, cell)
        REQUIRE(fuzz_is_utf8(json_string_value(cell), json_string_length(cell)));
}

void fuzz_input(struct reader input)
{
    static const char *const columns[] = { "to", "text", "send_at" };
    static const char *const charsets[] = { NULL, "utf-8", "gb18030", "utf-16", "windows-1252" };
    struct csv_options options = {
        columns, NULL, COUNT_OF(columns), 2, charsets[fuzz_byte(&input) % COUNT_OF(charsets)], 100
    };
    struct csv_reader *reader = NULL;
    struct fault fault = { 0 };
    if (csv_open((const char *)input.next, input.left, &options, &reader, &fault)) {
        fuzz_check_fault(&fault);
        return;
    }
    size_t count = 0;
    for (struct csv_row row; csv_next(reader, &row); count++)
        check_row(&row);
    REQUIRE(count == csv_row_count(reader));
    csv_close(reader);
}
