#include "tests/unit/unit.h"

#include <stdbool.h>

#include "gateway/model/stamps.h"

static void test_each_gets_the_first_free_second(void **state)
{
    (void)state;
    for (uint64_t round = 1; round <= 200; round++) {
        struct stamps stamps = { 0 };
        bool taken[200] = { 0 };
        uint64_t seed = round;
        for (int i = 0; i < 60; i++) {
            uint32_t wanted = unit_random(&seed) % (2 * STAMP_RUNS_MAX), free_second = wanted;
            while (taken[free_second])
                free_second++;
            taken[free_second] = true;
            assert_int_equal(stamps_take(&stamps, wanted), free_second);
        }
    }
}

static void test_the_earliest_run_is_forgotten(void **state)
{
    (void)state;
    struct stamps stamps = { 0 };
    for (uint32_t i = 0; i <= STAMP_RUNS_MAX; i++)
        stamps_take(&stamps, 10 * i);
    assert_int_equal(stamps_take(&stamps, 10), 11);
    assert_int_equal(stamps_take(&stamps, 0), 0);
    assert_int_equal(stamps.count, STAMP_RUNS_MAX);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_each_gets_the_first_free_second),
        cmocka_unit_test(test_the_earliest_run_is_forgotten),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
