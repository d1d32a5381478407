/* Compares the dial plan with libphonenumber itself, in every region. */
#include "tests/unit/unit.h"

#include <stdio.h>
#include <string.h>

#include "gateway/base/text.h"
#include "gateway/numbering/country.h"
#include "gateway/numbering/dialplan.h"

struct example {
    char region[3], number[NUMBER_SIZE], kind[16], zone[64], written[64];
};

/* Ranges whose national form the library rewrites by rules of its own; docs/reference/numbers.md
 * names them. They are read in international form. */
static const char REWRITTEN[] = "549 375 96121";

static bool reads_as(const struct config_dialplan *plan, const char *typed, const char *number)
{
    struct number read;
    return dialplan_parse(plan, typed, "to", &read, NULL) == SMC_OK &&
           text_equal(read.text, number) && read.box == BOX_NONE;
}

/* What we say otherwise than the library, or NULL. */
static const char *difference(const struct example *example)
{
    const struct config_dialplan plan = { .country = example->region };
    const struct config_dialplan abroad = { .country = text_starts_with(example->number, "+81")
                                                           ? "NZ"
                                                           : "JP" };
    const struct country home = country_of_plan(&plan);
    const char *national = example->number + 1 + strlen(home.code);
    enum number_kind kind = text_equal(example->kind, "mobile")    ? NUMBER_MOBILE
                            : text_equal(example->kind, "premium") ? NUMBER_PREMIUM
                                                                   : NUMBER_FIXED;
    char ours[NUMBER_SIZE];

    /* A territory's numbers are stored under its own code, and its freephones are France's. */
    if (text_starts_with(example->number, "+50880") || country_territory(&home, national))
        return NULL;
    if (kind == NUMBER_FIXED && prefixes_match(home.preset->premium, national))
        kind = NUMBER_PREMIUM;
    if (dialplan_check(&plan, NULL))
        return "the plan";
    if (!reads_as(&plan, example->number, example->number))
        return "the number at home";
    if (!reads_as(&abroad, example->number, example->number))
        return "the number from abroad";
    if (dialplan_kind(&plan, example->number) != kind)
        return "the kind";
    if (*example->zone != '-' &&
        !text_equal(dialplan_timezone(&abroad, example->number), example->zone))
        return "the zone";
    if (strlen(national) <= home.short_digits_max || prefixes_match(REWRITTEN, example->number + 1))
        return NULL; /* typed without a prefix, the former are short codes to us */
    if (!reads_as(&plan, dialplan_format(&plan, example->number, BOX_NONE, ours), example->number))
        return "the form that we show";
    return reads_as(&plan, example->written, example->number) ? NULL : "the national form";
}

static void test_every_region_agrees_with_the_library(void **state)
{
    (void)state;
    /* NOLINTNEXTLINE(cert-env33-c): the command is a constant. */
    FILE *list = popen("/usr/bin/python3 tests/unit/gateway/numbering/library_numbers.py", "r");
    struct example example;
    char last_region[3] = "";
    size_t numbers = 0, regions = 0, differences = 0;
    assert_non_null(list);

    while (fscanf(list, "%2s %39s %15s %63s %63[^\n]", example.region, example.number, example.kind,
                  example.zone, example.written) == 5) {
        const char *what = difference(&example);
        if (what)
            print_message("%s %s (%s): %s\n", example.region, example.number, example.written,
                          what);
        differences += what != NULL;
        numbers++;
        regions += !text_equal(example.region, last_region);
        TEXT_COPY(last_region, example.region);
    }
    assert_int_equal(pclose(list), 0);
    print_message("%zu numbers in %zu regions\n", numbers, regions);
    assert_int_equal(regions, table_region_count);
    assert_int_equal(differences, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(
        test_every_region_agrees_with_the_library) };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
