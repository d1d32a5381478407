#include "tests/unit/unit.h"

#include "gateway/base/text.h"
#include "gateway/config/presets.h"
#include "gateway/locale/language.h"
#include "gateway/numbering/centre_number.h"
#include "gateway/numbering/dialplan.h"

enum { NOT_OURS = -2 };

static const struct call {
    const char *name; /* the called number */
    const char *country, *numbers;
    int box;
} CALLS[] = {
    { "17094009", "GB", "1470P17094009", BOX_NONE },
    { "147017094009", "GB", "1470P17094009", BOX_NONE },
    { "1470P17094009", "GB", "1470P17094009", BOX_NONE },
    { "1470p17094003", "GB", "1470P1709400", 3 },
    { "1470", "GB", "1470P17094009", NOT_OURS },
    { "9999P17094009", "GB", "1470P17094009", NOT_OURS },
    { "9999P5555", "GB", "1470P17094009", NOT_OURS },
    { "sales", "DE", "0193010", NOT_OURS },
    { "s0193010", "DE", "0193010", NOT_OURS },
    { "019301020", "DE", "0193010, 0900326690", 2 },
    { "09003266901", "DE", "0193010, 0900 326690", 1 },
    { "+491930104", "DE", "0193010", 4 },
    { "00491930105", "DE", "0193010", 5 },
    { "08091010006", "FR", "+33809101000", 6 },
    { "**6297", "DE", "**629", 7 },
    { "0193010123", "DE", "0193010", NOT_OURS },
    { "12345", "DE", "0193010, *", BOX_NONE },
    { "123", "DE", "", NOT_OURS },
};

static void test_call(void **state)
{
    const struct call *row = *state;
    struct centre_match match = centre_number_match(
        &(struct config_dialplan){ .country = row->country }, row->numbers, row->name);
    assert_true(centre_numbers_are_valid(row->numbers));
    assert_int_equal(match.length < 0 ? NOT_OURS : match.box, row->box);
}

static const struct presentation {
    const char *name; /* what box 7 is shown */
    const char *template;
    enum caller_id_suffix suffix;
} PRESENTATIONS[] = {
    { "0809101007", "080910100{box}", SUFFIX_AS_SET },
    { "08005875270", "080058752{box}0", SUFFIX_AS_SET },
    { "01930100", "01930100", SUFFIX_AS_SET },
    { "7676", "7676{box}", SUFFIX_NONE },
    { "0800587527", "080058752{box}0", SUFFIX_BOX },
    { "767670", "7676", SUFFIX_BOX_AND_ZERO },
};

static void test_presentation(void **state)
{
    const struct presentation *row = *state;
    char number[NUMBER_SIZE];
    assert_true(centre_template_is_valid(row->template));
    assert_string_equal(centre_number_present(row->template, row->suffix, 7, number), row->name);
}

static void test_mistakes(void **state)
{
    (void)state;
    assert_false(centre_numbers_are_valid("0193010 or 0900326690"));
    assert_false(centre_numbers_are_valid("0193010,"));
    assert_false(centre_numbers_are_valid("1470P"));
    assert_false(centre_template_is_valid("0193010, 0900326690"));
    assert_false(centre_template_is_valid("0193010{bx}"));
}

static struct config *load(const char *country, const char *setting)
{
    char choice[32];
    TEXT_FORMAT(choice, "dialplan.country=%s", country);
    const char *const overrides[] = { setting, choice };
    struct config *config;
    assert_int_equal(
        config_load(&(struct config_source){ .overrides = overrides, .override_count = 2 }, &config,
                    NULL),
        SMC_OK);
    return config;
}

static void test_every_preset_is_usable(void **state)
{
    (void)state;
    for (const struct preset *preset = presets; preset->country; preset++) {
        struct config *config = load(preset->country, "centre.enrol=yes");
        bool is_french = text_equal(preset->country, "FR");
        assert_int_equal(dialplan_check(&config->dialplan, NULL), SMC_OK);
        assert_true(text_index(language_codes, LANGUAGE_COUNT, preset->language) >= 0);
        assert_true(centre_numbers_are_valid(config->centre.number));
        assert_true(centre_template_is_valid(config->centre.calling_number));
        assert_int_equal(text_starts_with(config->speech.calling_number, "0809"), is_french);
        assert_int_equal(text_starts_with(config->fax.calling_number, "0809"), is_french);
        config_free(config);
    }
}

static void test_a_preset_gives_way_to_the_settings(void **state)
{
    (void)state;
    char number[NUMBER_SIZE];
    struct config *config = load("gb", "p1.t10=1500ms");
    assert_int_equal(config->p1.t10.ms, 1500);
    assert_int_equal(config->speech.hours.until_minute, 23 * 60);
    assert_string_equal(centre_number_first(config->centre.number, number), "1709400");
    centre_number_present(config->centre.calling_number, SUFFIX_AS_SET, config->centre.default_box,
                          number);
    assert_string_equal(number, "08005875290");
    config_free(config);

    /* Telephones that know another centre are not called in BT's default box. */
    config = load("gb", "centre.calling_number=7676{box}");
    assert_int_equal(config->centre.default_box, 0);
    config_free(config);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_mistakes),
                                        cmocka_unit_test(test_every_preset_is_usable),
                                        cmocka_unit_test(test_a_preset_gives_way_to_the_settings) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, CALLS, test_call);
    RUN_TABLE(failures, PRESENTATIONS, test_presentation);
    return failures;
}
