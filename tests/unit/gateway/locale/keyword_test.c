#include "tests/unit/unit.h"

#include "gateway/locale/keyword.h"

#define NONE KEYWORD_COUNT

static const struct reply_case {
    const char *name; /* what is typed */
    const struct language *language;
    enum keyword want;
} replies[] = {
    { " Stop.\n", &language_fr, KEYWORD_OPT_OUT },
    { "STOP ALL", &language_en, KEYWORD_OPT_OUT },
    { "opt-out", &language_en, KEYWORD_OPT_OUT },
    { "« Arrêt ! »", &language_fr, KEYWORD_OPT_OUT },
    { "Alta", &language_it, NONE },
    { "unsubscribe", &language_de, KEYWORD_OPT_OUT },
    { "ＴＤ", &language_zh, KEYWORD_OPT_OUT },
    { "退订。", &language_zh, KEYWORD_OPT_OUT },
    { "R", &language_zh, KEYWORD_OPT_OUT },
    { "Alta", &language_es, KEYWORD_OPT_IN },
    { "Hilfe?", &language_de, KEYWORD_OPT_HELP },
    { "r", &language_en, NONE },
    { "stop by later", &language_en, NONE },
    { "?", &language_en, NONE },
    { "", &language_en, NONE },
};

static struct reader over(const char *text)
{
    return (struct reader){ (const uint8_t *)text, strlen(text) };
}

static void test_reply(void **state)
{
    const struct reply_case *c = *state;
    enum keyword got = NONE;
    assert_int_equal(keyword_read_opt_word(c->language, over(c->name), &got), c->want != NONE);
    assert_int_equal(got, c->want);
}

static void test_yes_and_no(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        { "Sí", "NO" }, { " OUI ", "non" }, { "WAHR", "Nein" }, { "是", "否" }
    };
    bool yes = false;
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        assert_true(keyword_read_yes_no(pairs[i][0], &yes) && yes);
        assert_true(keyword_read_yes_no(pairs[i][1], &yes) && !yes);
    }
    assert_false(keyword_read_yes_no("", &yes) || keyword_read_yes_no("jein", &yes));
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_yes_and_no) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, replies, test_reply);
    return failures;
}
