#include "tests/unit/unit.h"

#include <stdlib.h>

#include "channels/worker/call/tuning.h"

static struct config *tuned(const char *setting, struct line_tuning tuning, struct config **base)
{
    const struct config_source source = { .overrides = &setting, .override_count = 1 };
    assert_int_equal(config_load(&source, base, NULL), SMC_OK);
    return tuning_apply(*base, &tuning);
}

static void test_gain_raises_every_family_but_not_past_full_scale(void **state)
{
    (void)state;
    struct config *base;
    struct config *config =
        tuned("p2.level_dbm0=-5", (struct line_tuning){ .tx_gain_db = 12 }, &base);
    assert_float_equal(config->p1.level_dbm0, -1, 0);
    assert_float_equal(config->p2.level_dbm0, 0, 0);
    assert_float_equal(config->ydt.level_dbm0, -1, 0);
    assert_int_equal(config->ydt.tone_level_dbm0, -3);
    assert_int_equal(config->p1.t10.ms, 1500);
    assert_float_equal(base->p1.level_dbm0, -13, 0);
    free(config);
    config_free(base);
}

static void test_the_delay_replaces_each_familys_own(void **state)
{
    (void)state;
    struct config *base;
    struct config *config =
        tuned("p1.t10=2s", (struct line_tuning){ .opening_delay_ms = 300 }, &base);
    assert_int_equal(config->p1.t10.ms, 300);
    assert_int_equal(config->p2.est_delay.ms, 300);
    assert_int_equal(config->ydt.td1.ms, 300);
    assert_float_equal(config->p1.level_dbm0, -13, 0);
    assert_null(tuning_apply(base, &(struct line_tuning){ .suffix = SUFFIX_BOX }));
    free(config);
    config_free(base);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_gain_raises_every_family_but_not_past_full_scale),
        cmocka_unit_test(test_the_delay_replaces_each_familys_own),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
