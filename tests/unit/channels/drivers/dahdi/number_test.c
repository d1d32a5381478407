#include "channels/drivers/dahdi/number.h"

#include "tests/unit/unit.h"

static const struct config_span unknown = { .national_prefix = "0", .number_type = "unknown" };
static const struct config_span national = { .national_prefix = "0", .number_type = "national" };

static const struct isdn_row {
    const char *name;
    const struct config_span *settings;
    const char *digits;
    int plan; /* octet 3 of the Q.931 element */
} isdn_rows[] = {
    { "0199000001", &unknown, "0199000001", 0x01 },
    { "+33199000001", &unknown, "33199000001", 0x11 },
    { "0199000002", &national, "199000002", 0x21 },
    { "0044", &national, "0044", 0x01 },
    { "3600", &national, "3600", 0x01 },
};

static void test_isdn(void **state)
{
    const struct isdn_row *row = *state;
    char number[NUMBER_SIZE];
    int plan;

    assert_string_equal(number_to_isdn(row->settings, row->name, &plan), row->digits);
    assert_int_equal(plan, row->plan);
    assert_true(number_from_isdn(row->settings, row->digits, row->plan, number));
    assert_string_equal(number, row->name);
}

static void what_is_no_number_comes_out_empty(void **state)
{
    char number[NUMBER_SIZE];
    (void)state;

    assert_false(number_from_isdn(&unknown, "01\n2", 0, number));
    assert_string_equal(number, "");
    assert_false(number_from_isdn(&unknown, "1234567890123456789012345678901", 0x11, number));
    assert_string_equal(number, "");
    assert_true(number_from_isdn(&unknown, "", 0x21, number));
    assert_string_equal(number, "");
}

static void a_port_is_found_by_either_form_of_its_number(void **state)
{
    const struct config_list ports = { 3, (const char *[]){ "0199000001", "+33199000002", "21" } };
    (void)state;

    assert_int_equal(number_find(&ports, "+33199000001"), 0);
    assert_int_equal(number_find(&ports, "0199000002"), 1);
    assert_int_equal(number_find(&ports, "21"), 2);
    assert_int_equal(number_find(&ports, "+3321"), -1);
    assert_int_equal(number_find(&ports, "9000002"), -1);
    assert_int_equal(number_find(&ports, ""), -1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_is_no_number_comes_out_empty),
        cmocka_unit_test(a_port_is_found_by_either_form_of_its_number),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, isdn_rows, test_isdn);
    return failures;
}
