#include "tests/unit/unit.h"

#include "gateway/numbering/dial_rule.h"
#include "gateway/numbering/extension.h"
#include "gateway/numbering/pattern.h"

#define PLAN(...) (&(const struct config_dialplan){ .country = __VA_ARGS__ })
#define LIST(...)                                                                                  \
    {                                                                                              \
        COUNT_OF(((const char *[]){ __VA_ARGS__ })), (const char *[])                              \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

static const struct extension {
    const char *name;
    const struct config_dialplan *plan;
    bool is_callable;
} EXTENSIONS[] = {
    { "21", PLAN("FR"), true },
    { "202", PLAN("GB"), true },
    { "101", PLAN("DE"), true },
    { "**620", PLAN("DE"), true },
    { "*78", PLAN("DE"), false },
    { "*79", PLAN("DE", .extensions = LIST("*7X")), true },
    { "110", PLAN("DE"), false },
    { "115", PLAN("DE"), false },
    { "18", PLAN("FR"), false },
    { "999", PLAN("GB", .extensions = LIST("XXX")), false },
    { "112", PLAN("other"), false },
    { "105", PLAN("GB"), false },
    { "100", PLAN("GB", .extensions = LIST("2X", "1xx")), true },
    { "201", PLAN("DE", .extensions = LIST("2X")), false },
    { "22", PLAN("DE", .extensions = LIST("none")), false },
    { "2001", PLAN("DE"), false },
    { "2002", PLAN("DE", .short_digits_max = 4), true },
    { "3601", PLAN("FR", .short_digits_max = 4), false },
    { "+493012345678", PLAN("DE"), false },
};

static void test_extension(void **state)
{
    const struct extension *row = *state;
    assert_int_equal(extension_is_callable(row->plan, row->name), row->is_callable);
}

static void test_only_a_pattern_or_two_stars_make_it_certain(void **state)
{
    (void)state;
    assert_true(extension_is_certain(PLAN("DE", .extensions = LIST("2XX")), "205"));
    assert_true(extension_is_certain(PLAN("DE"), "**620"));
    assert_false(extension_is_certain(PLAN("DE"), "205"));
    assert_false(extension_is_certain(PLAN("DE", .extensions = LIST("2XX")), "305"));
}

static const struct rewriting {
    const char *name;
    bool is_extension;
    const char *want;
} REWRITINGS[] = {
    { "0044123", false, "+44123" }, { "0199000001", false, "+33199000001" },
    { "3600", false, "93600" },     { "201", true, "201" },
    { "620", true, "**620" },       { "", false, "" },
};

static void test_rewriting(void **state)
{
    const struct rewriting *row = *state;
    const struct config_list rules = LIST("00>+", "0>+33", ">9", "6>**6");
    char out[NUMBER_SIZE];
    dial_rules_apply(&rules, row->name, row->is_extension, out, sizeof out);
    assert_string_equal(out, row->want);
}

static void test_a_range_of_starred_extensions(void **state)
{
    (void)state;
    char pattern[PATTERN_SIZE];
    assert_int_equal(pattern_parse(PLAN("DE"), "**6*", "to", pattern, NULL), SMC_OK);
    assert_true(pattern_matches(pattern, "**620"));
    assert_false(pattern_matches(pattern, "620"));
    assert_int_equal(pattern_parse(PLAN("DE"), "*", "to", pattern, NULL), SMC_OK);
    assert_int_equal(pattern_parse(PLAN("DE"), "**", "to", pattern, NULL), SMC_ERR_INVALID);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_a_range_of_starred_extensions),
                                        cmocka_unit_test(
                                            test_only_a_pattern_or_two_stars_make_it_certain) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, EXTENSIONS, test_extension);
    RUN_TABLE(failures, REWRITINGS, test_rewriting);
    return failures;
}
