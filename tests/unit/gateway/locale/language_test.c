/* Every file in gateway/locale/languages is held against the French one. */
#include "tests/unit/unit.h"

#include <stdlib.h>

#include "gateway/base/text.h"
#include "gateway/locale/keyword.h"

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
    ASSERT_LIKE_FRENCH(language, written);
    ASSERT_LIKE_FRENCH(language, spoken);
    assert_like_french(language, "keywords", language->keywords, language_fr.keywords,
                       KEYWORD_REQUIRED_COUNT);
    ASSERT_LIKE_FRENCH(language, months);
    for (size_t i = 0; i < CURRENCY_COUNT; i++)
        assert_true(language->currencies[i].one && language->currencies[i].many);
    assert_true(language->voice && language->code_words && language->abbreviations);
    assert_true(language->numbers.thousands && language->numbers.group > 0);
}

/* Keywords that are read at the same place, and so must not share a form. */
static bool are_rivals(enum keyword a, enum keyword b)
{
    bool a_starts = a <= KEYWORD_ALWAYS_SPEAK || a == KEYWORD_REPORT;
    bool b_starts = b <= KEYWORD_ALWAYS_SPEAK || b == KEYWORD_REPORT;
    return a != b && a_starts && b_starts;
}

static void test_each_form_has_one_meaning(void **state)
{
    const struct language *language = *state;
    for (enum keyword keyword = 0; keyword < KEYWORD_COUNT; keyword++) {
        const char *forms = language->keywords[keyword];
        for (struct reader form; forms_next(&forms, &form);) {
            char typed[64];
            bool yes;
            enum keyword opt_word;
            TEXT_FORMAT(typed, "%.*s", (int)form.left, form.next);
            if (!keyword_is(language, keyword, typed))
                fail_msg("\"%s\" is not in lower case without accents or gaps", typed);
            for (enum keyword other = 0; other < KEYWORD_COUNT; other++)
                if (are_rivals(keyword, other) && keyword_is(language, other, typed))
                    fail_msg("in %s.c, \"%s\" has two meanings", language->code, typed);
            if (keyword == KEYWORD_YES || keyword == KEYWORD_NO)
                assert_true(keyword_read_yes_no(typed, &yes) && yes == (keyword == KEYWORD_YES));
            if (keyword >= KEYWORD_OPT_OUT && keyword <= KEYWORD_OPT_HELP)
                assert_true(keyword_read_opt_word(language, form, &opt_word) &&
                            opt_word == keyword);
        }
    }
}

static void test_help_names_real_commands(void **state)
{
    const struct language *language = *state;
    char *help = memory_text(language->written[PHRASE_HELP]), *rest = help;
    for (char *line; (line = strsep(&rest, "\n"));) {
        const char *word = strsep(&line, "*");
        enum keyword keyword = 0;
        while (keyword <= KEYWORD_REPORT && !keyword_is(language, keyword, word))
            keyword++;
        if (keyword > KEYWORD_REPORT)
            fail_msg("the help of %s.c names \"%s\", which is no keyword", language->code, word);
    }
    free(help);
}

int main(void)
{
    int failures = 0;
    for (size_t i = 0; i < LANGUAGE_COUNT; i++) {
        const struct CMUnitTest tests[] = {
            cmocka_unit_test_prestate(test_is_complete, (void *)language_list[i]),
            cmocka_unit_test_prestate(test_each_form_has_one_meaning, (void *)language_list[i]),
            cmocka_unit_test_prestate(test_help_names_real_commands, (void *)language_list[i]),
        };
        failures += cmocka_run_group_tests_name(language_codes[i], tests, NULL, NULL);
    }
    return failures;
}
