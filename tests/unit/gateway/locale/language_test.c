/* Every file in gateway/locale/languages is held against the French one. */
#include "tests/unit/unit.h"

#include "gateway/locale/language.h"

/* A bit for each of %1 to %5 that the phrase has. */
static unsigned placeholders_of(const char *phrase)
{
    unsigned found = 0;
    for (const char *mark = strchr(phrase, '%'); mark; mark = strchr(mark + 1, '%')) {
        assert_in_range(mark[1], '1', '0' + PHRASE_VALUES_MAX);
        found |= 1U << (mark[1] - '1');
    }
    return found;
}

static void assert_like_french(const struct language *language, const char *table,
                               const char *const *own, const char *const *french, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        assert_non_null(french[i]);
        if (!own[i])
            fail_msg("%s.c lacks %s[%zu], \"%s\"", language->code, table, i, french[i]);
        else if (placeholders_of(own[i]) != placeholders_of(french[i]))
            fail_msg("in %s.c, \"%s\" has other placeholders than \"%s\"", language->code, own[i],
                     french[i]);
    }
}

#define ASSERT_LIKE_FRENCH(language, table)                                                        \
    assert_like_french(language, #table, (language)->table, language_fr.table,                     \
                       COUNT_OF(language_fr.table))

static void test_is_complete(void **state)
{
    const struct language *language = *state;
    assert_ptr_equal(language_find(language->code), language);
    if (!language->han) /* Chinese lines are written to in English */
        ASSERT_LIKE_FRENCH(language, written);
    ASSERT_LIKE_FRENCH(language, spoken);
    ASSERT_LIKE_FRENCH(language, months);
    for (size_t i = 0; i < CURRENCY_COUNT; i++)
        assert_true(language->currencies[i].one && language->currencies[i].many);
    assert_true(language->voice && language->code_words && language->abbreviations);
    assert_true(language->numbers.thousands && language->numbers.group > 0);
}

int main(void)
{
    int failures = 0;
    for (size_t i = 0; i < LANGUAGE_COUNT; i++) {
        const struct CMUnitTest tests[] = {
            cmocka_unit_test_prestate(test_is_complete, (void *)language_list[i]),
        };
        failures += cmocka_run_group_tests_name(language_codes[i], tests, NULL, NULL);
    }
    return failures;
}
