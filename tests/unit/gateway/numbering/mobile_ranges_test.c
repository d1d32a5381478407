#include "tests/unit/unit.h"

#include "gateway/base/writer.h"
#include "gateway/numbering/mobile_ranges.h"

static const struct ranges_case {
    const char *name;
    struct config_dialplan plan;
    const char *patterns;
} cases[] = {
    { "France", { .country = "FR" }, "+336* +337* " },
    { "Germany", { .country = "DE" }, "+4915* +4916* +4917* " },
    { "mobiles are not told apart", { .country = "US" }, "+1* " },
    { "each area has its own", { .country = "BR" }, "+55* " },
    { "the settings' own",
      { .country = "other", .country_code = "351", .mobile_prefixes = "92, 609, 7" },
      "+351609* +3517* +35192* " },
};

static void test_ranges(void **state)
{
    const struct ranges_case *c = *state;
    const struct mobile_ranges ranges = mobile_ranges_of(&c->plan);
    struct writer all = { 0 };
    for (size_t i = 0; i < ranges.count; i++)
        writer_format(&all, "%s ", ranges.patterns[i]);
    assert_string_equal(writer_string(&all), c->patterns);
    writer_free(&all);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, cases, test_ranges);
    return failures;
}
