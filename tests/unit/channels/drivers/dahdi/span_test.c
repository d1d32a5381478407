/* What needs no DAHDI. tests/dahdi has the rest. */
#include <event2/event.h>

#include "channels/drivers/driver.h"
#include "tests/unit/unit.h"

static void a_telephone_on_a_port_is_reached_only_there(void **state)
{
    const char *settings[] = { "span.carrier.channels=1-15", "span.desk.channels=32",
                               "span.desk.signalling=fxs",   "span.desk.numbers=0199000001",
                               "span.other.channels=40-50",  "span.other.group=other",
                               "span.phones.channels=60-70", "span.phones.far_end=yes" };
    struct config_source source = { .overrides = settings, .override_count = COUNT_OF(settings) };
    struct config *config;
    struct port **ports;
    size_t count;
    (void)state;

    assert_int_equal(config_load(&source, &config, NULL), SMC_OK);
    struct port_setup setup = { .base = event_base_new(), .config = config };
    assert_int_equal(ports_open(&setup, &ports, &count, NULL), SMC_OK);
    assert_int_equal(count, 3);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(port_reaches(ports[i], "0199000001"), i != 0);
        assert_int_equal(port_reaches(ports[i], "0199000002"), i != 1);
        assert_int_equal(port_status(ports[i]).free_to_dial, 0);
    }
    ports_close(ports, count);
    event_base_free(setup.base);
    config_free(config);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_telephone_on_a_port_is_reached_only_there),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
