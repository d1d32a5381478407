#include "tests/unit/unit.h"

#include <string.h>

#include "gateway/locale/catalogue.h"
#include "gateway/locale/report_text.h"
#include "gateway/sms/body.h"
#include "gateway/sms/transliterate.h"

static const char *const codes[] = { "fr", "en" };

/* And frees the text. */
static void assert_fits_one_gsm_part(struct writer *text)
{
    struct writer septets = { 0 };
    assert_true(
        transliterate_text((char *)text->bytes, text->len, TRANSLITERATE_FAITHFUL, &septets));
    assert_in_range(septets.len, 1, USER_DATA_SEPTETS_MAX);
    writer_free(&septets);
    writer_free(text);
}

static void test_every_phrase_suits_any_telephone(void **state)
{
    (void)state;
    for (int phrase = 0; phrase < PHRASE_COUNT; phrase++)
        for (size_t i = 0; i < COUNT_OF(codes); i++) {
            struct writer text = { 0 };
            CATALOGUE_WRITE(&text, codes[i], (enum phrase)phrase, "01990000012", "31/12", "23:59",
                            "01/01", "00:00");
            assert_fits_one_gsm_part(&text);
        }
}

static void test_every_report_fits_with_the_longest_address(void **state)
{
    (void)state;
    char address[255] = { 0 };
    memset(address, '~', sizeof address - 1); /* two septets each */
    for (int cause = CAUSE_DELIVERED; cause < CAUSE_COUNT; cause++)
        for (size_t i = 0; i < COUNT_OF(codes); i++) {
            struct writer text = { 0 };
            report_text_write(&text, codes[i],
                              &(struct report_facts){ .cause = cause, .recipient = address });
            assert_fits_one_gsm_part(&text);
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
