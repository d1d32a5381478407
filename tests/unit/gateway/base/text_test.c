#include "tests/unit/unit.h"

#include <string.h>

#include "gateway/base/text.h"

static const struct cut_case {
    const char *name;
    size_t size;
    const char *want;
} cuts[] = {
    { "abc", 4, "abc" }, { "abcd", 4, "abc" }, { "x", 1, "" },   { "aé", 3, "a" },
    { "aéb", 4, "aé" },  { "a€", 4, "a" },     { "a😀", 5, "a" }, { "😀😀", 5, "😀" },
};

static void test_cut(void **state)
{
    const struct cut_case *c = *state;
    char out[8];
    bool whole = text_equal(c->name, c->want);

    assert_int_equal(text_copy(out, c->size, c->name), whole);
    assert_string_equal(out, c->want);
    assert_int_equal(text_format(out, c->size, "%s", c->name), whole);
    assert_string_equal(out, c->want);
}

static const struct int_case {
    const char *name;
    bool ok;
    int64_t want;
} ints[] = {
    { "-5", true, -5 },  { "+100", true, 100 }, { "010", true, 10 },
    { "101", false, 0 }, { "-6", false, 0 },    { "", false, 0 },
    { " 1", false, 0 },  { "1 ", false, 0 },    { "0x1", false, 0 },
    { "-", false, 0 },   { "1.0", false, 0 },   { "99999999999999999999", false, 0 },
};

static void test_int(void **state)
{
    const struct int_case *c = *state;
    int64_t value = 0;
    assert_int_equal(text_to_int(c->name, -5, 100, &value), c->ok);
    assert_int_equal(value, c->want);
}

static const struct utf8_case {
    const char *name, *bytes;
    size_t valid_len;
    const char *mended;
} encodings[] = {
    { "valid", "é€😀", 9, "é€😀" },
    { "Latin-1", "caf\xe9!", 3, "caf?!" },
    { "overlong", "\xc0\xaf", 0, "??" },
    { "surrogate", "a\xed\xa0\x80", 1, "a???" },
    { "past U+10FFFF", "\xf4\x90\x80\x80", 0, "????" },
    { "cut short", "é\xe2\x82", 2, "é??" },
};

static void test_utf8(void **state)
{
    const struct utf8_case *c = *state;
    char text[16];
    assert_int_equal(text_valid_utf8_len(c->bytes, strlen(c->bytes)), c->valid_len);
    TEXT_COPY(text, c->bytes);
    text_mend_utf8(text);
    assert_string_equal(text, c->mended);
}

static void test_trim(void **state)
{
    (void)state;
    assert_string_equal(text_trim((char[]){ " \ta b\r\n" }), "a b");
    assert_string_equal(text_trim((char[]){ "  " }), "");
    assert_string_equal(text_trim((char[]){ "à" }), "à");
}

static void test_index(void **state)
{
    static const char *const names[] = { "a", NULL, "b" };
    (void)state;
    assert_int_equal(text_index(names, COUNT_OF(names), "b"), 2);
    assert_int_equal(text_index(names, COUNT_OF(names), "B"), -1);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_trim), cmocka_unit_test(test_index) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, cuts, test_cut);
    RUN_TABLE(failures, ints, test_int);
    RUN_TABLE(failures, encodings, test_utf8);
    return failures;
}
