#include "tests/unit/unit.h"

#include <stdlib.h>
#include <string.h>

#include "gateway/http/csv.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static const char *const columns[] = { "to", "text", "send_at" };

static const struct read_case {
    const char *name;
    const char *bytes;
    size_t len;
    const char *charset;
    const char *want; /* "row:to/text " for each row, or "!" and a part of the fault */
} read_cases[] = {
    { "clean", BYTES("to,text\n1,a\n2,b\n"), NULL, "2:1/a 3:2/b " },
    { "no last line break", BYTES("to,text\r\n1,a"), NULL, "2:1/a " },
    { "CR alone", BYTES("to,text\r1,a\r"), NULL, "2:1/a " },
    { "CR CR LF", BYTES("to,text\r\r\n1,a\r\r\n"), NULL, "2:1/a " },
    { "BOM", BYTES("\xef\xbb\xbf\"to\",text\n1,é\n"), NULL, "2:1/é " },
    { "UTF-16LE", BYTES("\xff\xfet\0o\0\t\0t\0e\0x\0t\0\n\0x\0\t\0\x2d\x4e"), NULL, "2:x/中 " },
    { "UTF-16BE unmarked", BYTES("\0t\0o\0,\0t\0e\0x\0t\0\n\0x\0,\0\xe9"), NULL, "2:x/é " },
    { "Windows-1252", BYTES("to;text\n1;5\x80 l\x92\xe9t\xe9\n"), NULL, "2:1/5€ l’été " },
    { "declared charset", BYTES("to,text\n1,\xc4\xe3\xba\xc3\n"), "gb18030", "2:1/你好 " },
    { "undeclared Chinese", BYTES("to,text\n1,\xc4\xe3\xba\xc3\n"), NULL, "!line 2" },
    { "undeclared DOS", BYTES("to,text\n1,caf\x82\n"), NULL, "!name its charset" },
    { "damaged UTF-8", BYTES("to,text\n1,été\n2,\xe9\n"), NULL, "!line 3" },
    { "lossy charset option", BYTES("to,text\n"), "utf-8//IGNORE", "!unknown charset" },
    { "workbook", BYTES("PK\3\4...."), NULL, "!workbook" },
    { "commas among semicolons", BYTES("TO ; Text\n1;a, b, c\n"), NULL, "2:1/a, b, c " },
    { "title, gaps", BYTES("sep=;\nA, b\n;\nText;To\n\na;1\n;;\n"), NULL, "6:1/a " },
    { "quoted", BYTES("to,text\n1, \"a\r\n\"\"b\"\", \"\n2,c\n"), NULL, "2:1/a\n\"b\",  3:2/c " },
    { "quote inside a plain cell", BYTES("to,text\n1,a 5\" nail\n"), NULL, "2:1/a 5\" nail " },
    { "other columns", BYTES(",name,to,text,\n7,x,1,a,\n"), NULL, "2:1/a " },
    { "header repeated", BYTES("to,text\n1,a\nto,text\n2,b\n"), NULL, "2:1/a 4:2/b " },
    { "short row", BYTES("to,text\n1\n"), NULL, "2:1/ " },
    { "unquoted separator", BYTES("to,text\n1,a, b\n2,c\n"), NULL, "2:bad 3:2/c " },
    { "stray quote", BYTES("to,text\n1,\"a\" b\n2,c\n"), NULL, "2:bad 3:2/c " },
    { "unclosed quote", BYTES("to,text\n1,a\n2,\"b\n3,c\n"), NULL, "!row 3" },
    { "quote closed by a later row", BYTES("to,text\n2,\"b\n3,\"c\"\n"), NULL, "!row 2" },
    { "no header", BYTES("1,a\n"), NULL, "!\"to\" and \"text\"" },
    { "empty", BYTES(""), NULL, "!no header" },
    { "column twice", BYTES("to,text,Send At,send-at\n"), NULL, "!both named \"send_at\"" },
    { "too many rows", BYTES("to,text\n1\n2\n3\n4\n"), NULL, "!more than 3 rows" },
};

static const char *cell(const struct csv_row *row, const char *name)
{
    return json_string_value(json_object_get(row->cells, name));
}

static char *summary(const char *bytes, size_t len, const char *charset)
{
    struct csv_options options = { columns, NULL, COUNT_OF(columns), 2, charset, 3 };
    struct csv_reader *reader;
    struct fault fault;
    if (csv_open(bytes, len, &options, &reader, &fault) != SMC_OK)
        return memory_format("!%s", fault.detail);
    struct writer out = { 0 };
    size_t count = 0;
    for (struct csv_row row; csv_next(reader, &row); count++) {
        if (row.cells)
            writer_format(&out, "%zu:%s/%s ", row.number, cell(&row, "to"), cell(&row, "text"));
        else
            writer_format(&out, "%zu:bad ", row.number);
    }
    assert_int_equal(count, csv_row_count(reader));
    csv_close(reader);
    return writer_string(&out);
}

static void test_read(void **state)
{
    const struct read_case *c = *state;
    char *got = summary(c->bytes, c->len, c->charset);
    if (*c->want != '!' || *got != '!' || !strstr(got, c->want + 1))
        assert_string_equal(got, c->want);
    free(got);
}

static void test_formulas_are_disarmed(void **state)
{
    (void)state;
    const char *const cells[] = { "=1+1", "+331", " @x",   "-2",    "\tx",
                                  "a=b",  NULL,   "\"q\"", "-0.05", "-1.0+2" };
    struct writer out = { 0 };
    csv_write_row(&out, cells, COUNT_OF(cells));
    assert_string_equal(writer_string(&out),
                        "'=1+1,'+331,\"' @x\",'-2,\"'\tx\",a=b,,\"\"\"q\"\"\",-0.05,'-1.0+2\r\n");
    writer_free(&out);
}

static void test_what_is_written_reads_back(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int round = 0; round < 2000; round++) {
        char text[8] = "";
        for (size_t i = unit_random(&seed) % sizeof text; i > 0; i--)
            text[i - 1] = "a \",;|\n"[unit_random(&seed) % 7];
        struct writer file = { 0 };
        csv_write_row(&file, columns, 2);
        csv_write_row(&file, (const char *[]){ "1", text }, 2);
        char *got = summary(writer_string(&file), file.len, NULL);
        char *want = memory_format("2:1/%s ", text);
        assert_string_equal(got, want);
        free(got);
        free(want);
        writer_free(&file);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_formulas_are_disarmed),
        cmocka_unit_test(test_what_is_written_reads_back),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, read_cases, test_read);
    return failures;
}
