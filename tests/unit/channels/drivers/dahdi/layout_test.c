#include "channels/drivers/dahdi/layout.h"

#include <string.h>

#include "tests/unit/unit.h"

#define FXS "span.a.signalling=fxs", "span.a.channels=1-2"

static const struct row {
    const char *name; /* what the refusal must say */
    const char *settings[4];
} refusals[] = {
    { "none is named", { "span.a.group=x" } },
    { "\"5-3\" is not a channel", { "span.a.channels=5-3" } },
    { "\"0\" is not a channel", { "span.a.channels=0" } },
    { "\"1-2-3\" is not a channel", { "span.a.channels=1-2-3" } },
    { "3 is named twice", { "span.a.channels=1-4,3" } },
    { "more than 31", { "span.a.channels=1-1024" } },
    { "4 is also in [span b]", { "span.a.channels=1-4", "span.b.channels=4-8" } },
    { "held_back: there are only 4", { "span.a.channels=1-4", "span.a.held_back=5" } },
    { "only analogue ports", { "span.a.channels=1-4", "span.a.numbers=1" } },
    { "called_prefix: \"x\"", { "span.a.channels=1-4", "span.a.called_prefix=x" } },
    { "1 given for 2 channels", { FXS, "span.a.numbers=1" } },
    { "\"01 99\" is not made of digits", { FXS, "span.a.numbers=1,01 99" } },
    { "+33199000001 is named twice", { FXS, "span.a.numbers=0199000001,+33199000001" } },
    { "pairs of ring and pause", { FXS, "span.a.numbers=1,2", "span.a.ring_cadence=1s" } },
    { "far end of an analogue line is fxo", { FXS, "span.a.far_end=yes" } },
};

static enum smc_err read_first(const char *const settings[4], struct layout *layout,
                               struct fault *fault)
{
    struct config_source source = { .overrides = settings };
    struct config *config;

    while (source.override_count < 4 && settings[source.override_count])
        source.override_count++;
    assert_int_equal(config_load(&source, &config, fault), SMC_OK);
    enum smc_err err = layout_read(config, &config->span.items[0], layout, fault);
    config_free(config);
    return err;
}

static void test_refusal(void **state)
{
    const struct row *row = *state;
    struct layout layout;
    struct fault fault;

    assert_int_equal(read_first(row->settings, &layout, &fault), SMC_ERR_INVALID);
    if (!strstr(fault.detail, "[span a] ") || !strstr(fault.detail, row->name))
        fail_msg("%s", fault.detail);
}

static void an_e1_has_30_channels(void **state)
{
    struct layout layout;
    struct fault fault;
    (void)state;

    assert_int_equal(
        read_first((const char *[4]){ "span.a.channels=1-15, 17-31" }, &layout, &fault), SMC_OK);
    assert_int_equal(layout.count, 30);
    assert_int_equal(layout.channels[14], 15);
    assert_int_equal(layout.channels[15], 17);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(an_e1_has_30_channels) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, refusals, test_refusal);
    return failures;
}
