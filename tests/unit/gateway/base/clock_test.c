#include "tests/unit/unit.h"

#include "gateway/base/clock.h"

static const struct date_case {
    const char *name;
    const char *want; /* NULL: refused */
} dates[] = {
    { "2026-03-14T15:09:26+01:00", "2026-03-14T14:09:26.000Z" },
    { "2026-03-14t15:09:26.1239z", "2026-03-14T15:09:26.123Z" },
    { "2026-12-31 23:30:00-03:30", "2027-01-01T03:00:00.000Z" },
    { "2028-02-29T00:00:00Z", "2028-02-29T00:00:00.000Z" },
    { "1969-12-31T23:59:59.5Z", "1969-12-31T23:59:59.500Z" },
    { "2030-01-31T09:00+01:00", "2030-01-31T08:00:00.000Z" },
    { "2030-01-31T09:00:00+0100", "2030-01-31T08:00:00.000Z" },
    { "2030-01-31 09:00-0330", "2030-01-31T12:30:00.000Z" },
    { "2030-01-31 09:00:00 +0100", "2030-01-31T08:00:00.000Z" },
    { "2030-01-31 09:00:00+01", "2030-01-31T08:00:00.000Z" },
    { "2030/01/31 9:00 UTC", "2030-01-31T09:00:00.000Z" },
    { "2030-01-31T09:00+1", NULL },
    { "2030-01-31T09:00+01:", NULL },
    { "2030-01-31T09:00+010", NULL },
    { "2030-01-31T09+01:00", NULL },
    { "2030-01-31T09:00.5Z", NULL },
    { "2030-01-31 9:00 PM", NULL },
    { "31/01/2030 09:00Z", NULL },
    { "2026-02-29T00:00:00Z", NULL },
    { "2026-03-14T24:00:00Z", NULL },
    { "2026-03-14T15:09:26", NULL },
    { "2026-03-14T15:09:26+01:00x", NULL },
    { "2026-03-14", NULL },
};

static void test_date(void **state)
{
    const struct date_case *c = *state;
    char text[CLOCK_TEXT_SIZE];
    int64_t ms = 0;

    assert_int_equal(clock_parse(c->name, &ms), c->want != NULL);
    if (c->want)
        assert_string_equal(clock_format(ms, text), c->want);
}

static void test_times_that_come_again(void **state)
{
    (void)state;
    char text[CLOCK_TEXT_SIZE], want[] = "1970-01-01T00:00:00.00?Z";
    for (const char *digit = "00101221030"; *digit; digit++) {
        want[sizeof want - 3] = *digit;
        assert_string_equal(clock_format(*digit - '0', text), want);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_times_that_come_again) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, dates, test_date);
    return failures;
}
