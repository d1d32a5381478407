#include "tests/unit/unit.h"

#include "gateway/http/fields.h"

static const struct whole_case {
    const char *name;
    int64_t want; /* -1: refused */
} wholes[] = {
    { "86400", 86400 },
    { "600.0", 600 },
    { "6E+02", 600 },
    { "86 400", 86400 },
    { "1\u00a0086\u202f400", 1086400 },
    { "３６００", 3600 },
    { "86.400", -1 },
    { "86,400", -1 },
    { "8 6400", -1 },
    { "8640 000", -1 },
    { "1 00 000", -1 },
    { "：", -1 },
    { "999 999 999 999 999 999 999 999 999", -1 },
};

static void test_whole_number(void **state)
{
    const struct whole_case *c = *state;
    struct fields fields;
    struct fault fault;
    int64_t value = -1;
    json_t *cells = json_pack("{ss}", "n", c->name);
    fields_open(&fields, cells, true, &fault);
    fields_int(&fields, "n", 0, INT32_MAX, &value);
    assert_int_equal(value, c->want);
    assert_int_equal(fields_close(&fields) == SMC_OK, c->want >= 0);
    json_decref(cells);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, wholes, test_whole_number);
    return failures;
}
