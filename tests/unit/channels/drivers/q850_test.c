#include "channels/drivers/q850.h"

#include "tests/unit/unit.h"

static void causes_that_only_a_carrier_sends_have_their_outcome(void **state)
{
    (void)state;
    assert_int_equal(q850_to_cause(18, false), CALL_NO_ANSWER);
    assert_int_equal(q850_to_cause(20, false), CALL_UNREACHABLE);
    assert_int_equal(q850_to_cause(22, false), CALL_UNASSIGNED);
    assert_int_equal(q850_to_cause(31, true), CALL_NORMAL);
    assert_int_equal(q850_to_cause(31, false), CALL_NO_ANSWER);
    assert_int_equal(q850_to_cause(42, false), CALL_CONGESTION);
    assert_int_equal(q850_to_cause(82, false), CALL_PORT_DOWN);
    assert_int_equal(q850_to_cause(111, true), CALL_FAILED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(causes_that_only_a_carrier_sends_have_their_outcome),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
