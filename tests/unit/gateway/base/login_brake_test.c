#include "tests/unit/unit.h"

#include "gateway/base/login_brake.h"

static void test_delay_grows_for_one_client_and_is_forgotten(void **state)
{
    (void)state;
    static struct login_brake brake;
    static const int64_t want_ms[] = { 0, 0, 0, 100, 200, 300 };
    for (size_t i = 0; i < COUNT_OF(want_ms); i++)
        assert_int_equal(login_brake_fail(&brake, "192.0.2.1", 1000), want_ms[i]);
    for (int i = 0; i < 100; i++)
        login_brake_fail(&brake, "192.0.2.1", 1000);

    assert_int_equal(login_brake_fail(&brake, "192.0.2.1", 2000), 1000);
    assert_int_equal(login_brake_fail(&brake, "192.0.2.2", 2000), 0);
    assert_true(login_brake_holds(&brake, "192.0.2.1", 2000));
    assert_false(login_brake_holds(&brake, "192.0.2.2", 2000));
    assert_false(login_brake_holds(&brake, "192.0.2.1", 63000));
    assert_int_equal(login_brake_fail(&brake, "192.0.2.1", 63000), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_delay_grows_for_one_client_and_is_forgotten),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
