#include "tests/unit/unit.h"

#include "channels/worker/call/access.h"

static const struct dialled_case {
    const char *name;
    const char *tenant; /* NULL: not ours */
    int box;
} dialled[] = {
    { "080910100", "operator", BOX_NONE },
    { "0809101000", "operator", BOX_NONE },
    { "0809101002", "operator", 2 },
    { "08091010030", "operator", 3 },
    { "+33809101004", "operator", 4 },
    { "", "operator", BOX_NONE },
    { "0199000905", "acme", 5 },
    { "080910100200", NULL, 0 },
    { "sales", NULL, 0 },
    { "9999P5555", NULL, 0 },
    { "08091010", NULL, 0 },
    { "0199000102", NULL, 0 },
};

static void test_dialled(void **state)
{
    static const char *const overrides[] = { "access.acme.number=019900090",
                                             "access.acme.tenant=acme" };
    const struct dialled_case *c = *state;
    const struct config_source source = { .overrides = overrides, .override_count = 2 };
    struct config *config;
    struct access access;
    assert_int_equal(config_load(&source, &config, &(struct fault){ 0 }), SMC_OK);

    assert_int_equal(access_find(config, c->name, &access), c->tenant != NULL);
    if (c->tenant) {
        assert_string_equal(access.tenant, c->tenant);
        assert_int_equal(access.box, c->box);
    }
    config_free(config);
}

static void test_protocol(void **state)
{
    (void)state;
    static const char *const overrides[] = { "centre.protocol=ydt" };
    const struct config_source source = { .demo = true,
                                          .overrides = overrides,
                                          .override_count = 1 };
    struct config *config;
    struct access access;
    assert_int_equal(config_load(&source, &config, &(struct fault){ 0 }), SMC_OK);
    assert_true(access_find(config, "", &access));
    assert_string_equal(access.protocol, "ydt-fsk");
    assert_true(access_find(config, "019900810", &access));
    assert_string_equal(access.protocol, "p2");
    config_free(config);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_protocol) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, dialled, test_dialled);
    return failures;
}
