#include "channels/drivers/sip/media/reception.h"

#include "tests/unit/unit.h"

static const struct series {
    const char *name;
    uint16_t sequences[6];
    unsigned expected, lost;
} all_series[] = {
    { "in order", { 1, 2, 3, 4, 5, 6 }, 6, 0 },
    { "two lost", { 1, 2, 5, 6, 7, 8 }, 8, 2 },
    { "reordered", { 1, 3, 2, 6, 5, 4 }, 6, 0 },
    { "a duplicate hides no loss", { 1, 2, 2, 4, 1, 5 }, 5, 1 },
    { "the first came second", { 2, 1, 3, 4, 5, 6 }, 5, 0 },
    { "wrapping", { 65533, 65535, 1, 0, 2, 3 }, 7, 1 },
    { "a restart is no loss", { 1, 3, 9000, 9001, 20, 21 }, 7, 1 },
    { "a long outage", { 1, 2, 103, 104, 105, 106 }, 106, 100 },
};

static void test_series(void **state)
{
    const struct series *series = *state;
    struct reception reception = { 0 };

    for (size_t i = 0; i < COUNT_OF(series->sequences); i++)
        reception_count(&reception, 7, series->sequences[i]);
    assert_int_equal(reception.expected, series->expected);
    assert_int_equal(reception_lost(&reception), series->lost);
}

static void test_every_other_packet_5_ms_late_is_5_ms_of_jitter(void **state)
{
    (void)state;
    struct reception reception = { 0 };

    for (uint32_t i = 0; i < 200; i++) {
        uint32_t jump = i >= 190 ? 1000000 : 0;
        reception_time(&reception, UINT32_MAX - 999 + i * 160 + jump, i * 20000 + i % 2 * 5000);
    }
    assert_float_equal(reception.jitter, 40, 0.1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_every_other_packet_5_ms_late_is_5_ms_of_jitter),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, all_series, test_series);
    return failures;
}
