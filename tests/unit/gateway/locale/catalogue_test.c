#include "tests/unit/unit.h"

#include <string.h>

#include "gateway/locale/catalogue.h"
#include "gateway/locale/report_text.h"
#include "gateway/sms/body.h"
#include "gateway/sms/charset.h"
#include "gateway/sms/transliterate.h"

/* In the GSM alphabet or, for Chinese, in a YD/T telephone's character set. Frees the text. */
static size_t count_parts(const struct language *language, struct writer *text)
{
    size_t len;
    const char *written = writer_string(text);
    struct writer septets = { 0 };
    if (language->han)
        assert_int_equal(charset_measure("GB2312", written, &len, NULL), SMC_OK);
    else
        assert_true(transliterate_text(written, text->len, TRANSLITERATE_FAITHFUL, &septets));
    size_t parts = body_count_parts(written, text->len,
                                    &(struct body_options){ .transliterate = !language->han });
    writer_free(&septets);
    writer_free(text);
    return parts;
}

static void test_every_phrase_suits_any_telephone(void **state)
{
    (void)state;
    for (enum phrase phrase = 0; phrase < PHRASE_COUNT; phrase++)
        for (size_t i = 0; i < LANGUAGE_COUNT; i++) {
            struct writer text = { 0 };
            CATALOGUE_WRITE(&text, language_codes[i], phrase, "01990000012", "31.12.", "23:59",
                            "01/01", "00:00");
            assert_in_range(count_parts(language_list[i], &text), 1, phrase == PHRASE_HELP ? 2 : 1);
        }
}

static void test_every_report_fits_with_the_longest_address(void **state)
{
    (void)state;
    char address[255] = { 0 };
    memset(address, '~', sizeof address - 1); /* two septets each */
    for (int cause = CAUSE_DELIVERED; cause < CAUSE_COUNT; cause++)
        for (size_t i = 0; i < LANGUAGE_COUNT; i++) {
            struct writer text = { 0 };
            report_text_write(&text, language_codes[i],
                              &(struct report_facts){ .cause = cause, .recipient = address });
            assert_int_equal(count_parts(language_list[i], &text), 1);
        }
}

static void test_report_shows_local_times(void **state)
{
    (void)state;
    const int64_t new_year_s = 1798761600; /* 2027-01-01T00:00Z */
    const struct report_facts facts = {
        CAUSE_DELIVERED, "0199000001", { new_year_s - 3660, 3600 }, { new_year_s - 3300, 3600 }
    };
    struct writer text = { 0 };
    report_text_write(&text, "fr", &facts);
    assert_string_equal(writer_string(&text), "AR 0199000001 : 01/01. Votre mini message du 31/12 "
                                              "à 23:59 est arrivé chez le destinataire à 00:05.");
    writer_free(&text);
    report_text_write(&text, "de", &facts);
    assert_string_equal(writer_string(&text), "Ihre SMS vom 31.12. um 23:59 an 0199000001 wurde "
                                              "am 01.01. um 00:05 zugestellt.");
    writer_free(&text);
    report_text_write(&text, "zh", &facts);
    assert_string_equal(writer_string(&text),
                        "您12月31日 23:59发给0199000001的短信已于01月01日 00:05送达。");
    writer_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_every_phrase_suits_any_telephone),
        cmocka_unit_test(test_every_report_fits_with_the_longest_address),
        cmocka_unit_test(test_report_shows_local_times),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
