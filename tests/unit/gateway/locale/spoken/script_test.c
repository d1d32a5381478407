#include "tests/unit/unit.h"

#include <string.h>

#include "gateway/base/text.h"
#include "gateway/locale/spoken/script.h"

#define FR (&language_fr)
#define EN (&language_en)
#define ZH (&language_zh)
#define DE (&language_de)
#define ES (&language_es)
#define IT (&language_it)
#define NL (&language_nl)

/* clang-format off */
static const struct text_case {
    const char *name;
    const struct language *language;
    const char *text, *want;
} texts[] = {
    { "plain text is kept", FR, "L'été, c'est déjà fini ?", "L'été, c'est déjà fini ?" },
    { "abbreviations", FR, "Slt, dsl pr le RDV a+", "salut, désolé pr le rendez-vous à plus" },
    { "only whole words", FR, "pbs Europe", "pbs Europe" },
    { "another language's are kept", EN, "pls cu slt", "please see you slt" },
    { "amounts", FR, "12,50€, 1 €, 3€05, 1 250,5 EUR.", "12 euros 50, 1 euro, 3 euros 5, 1250 euros 50." },
    { "amounts, sign first", EN, "Pay $1,200.99 or £1.00", "Pay 1200 dollars 99 or 1 pound" },
    { "three decimals stay", EN, "at 1.459 USD", "at 1.459 USD" },
    { "yuan", ZH, "共¥35.05", "共 35点零五元" },
    { "times", FR, "de 08h05 à 21h, ou 14:30", "de 8 heures 5 à vingt et une heures, ou 14 heures 30" },
    { "dates and quantities stay", FR, "le 01/02/2027, 1500 km, 25000 pas", "le 01/02/2027, 1500 km, 25000 pas" },
    { "a short code", EN, "Your code: 2048", "Your code: 2, 0, 4, 8" },
    { "references", EN, "Ref AB12C, 483920, 500MB", "Ref A, B, 1, 2, C, 4, 8, 3, 9, 2, 0, 500MB" },
    { "a Chinese code", ZH, "验证码1024。", "验证码一零二四。" },
    { "a telephone number", FR, "au 01.99.00.12.34 svp", "au 0 1, 99, 0 0, 12, 34 s'il vous plaît" },
    { "emoji, once a row", FR, "Bravo 😂😂 👍🏽❤️", "Bravo (rire) (pouce levé) (cœur)" },
    { "emoticons", EN, "ok :-) <3 but <30", "ok (smile) (heart) but less than 30" },
    { "lines become sentences", EN, "Milk\r\n\nEggs!\nTea", "Milk. Eggs! Tea" },
    { "a missing part", EN, "ab[…]yz", "ab , part missing, yz" },
    { "punctuation alone", FR, "??", "?? point d'interrogation" },
    { "German times", DE, "um 14:30 Uhr, 1 Uhr oder 9.05 Uhr, am 14.03. um 8:00", "um 14 Uhr 30, ein Uhr oder 9 Uhr 5, am 14.03. um 8 Uhr" },
    { "German amounts", DE, "1 € oder 1.250,50 Euro, LG", "ein Euro oder 1250 Euro 50, liebe Grüße" },
    { "Spanish figures", ES, "a las 21:15, 1,50 € al 612 34 56 78", "a las veintiuna y 15, un euro con 50 al 6 1 2, 3 4 5, 6 7 8" },
    { "a Spanish quantity", ES, "600.000.000 de años", "600.000.000 de años" },
    { "Italian figures", IT, "alle 8:05, 12,50 €, codice 2048", "alle 8 e 5, 12 euro e 50, codice 2, 0, 4, 8" },
    { "Dutch figures", NL, "om 14.30 uur of 9u15, € 2,50 aub", "om 14 uur 30 of 9 uur 15, 2 euro 50 alstublieft" },
    { "phonemes", EN, "[[h@loU]] [\u200b[x]]", "h at loU x" },
    { "markup", EN, "<break/>&amp;", "less than break/ more than and amp;" },
    { "an embedded command", EN, "a\00150Sb", "a 50Sb" },
};

static const struct heading_case {
    const char *name;
    const struct language *language;
    const char *sender, *want;
} headings[] = {
    { "French pairs", FR, "0199000471", "Message du 0 1, 99, 0 0, 0 4, 71, envoyé le 1er mars à 0 heures 5." },
    { "English groups", EN, "2025550143", "Message from 2 0 2, 5 5 5, 0 1 4 3, sent on March 1 at 12 oh 5 AM." },
    { "Mandarin groups", ZH, "13800138000", "来自幺三八, 零零幺三, 八零零零的短信，发送于3月1日0点5分." },
    { "German ordinals", DE, "Bank", "Nachricht von Bank, gesendet am ersten März um 0 Uhr 5." },
    { "Spanish threes", ES, "912345678", "Mensaje del 9 1 2, 3 4 5, 6 7 8, enviado el 1 de marzo a las 0 y 5." },
    { "Italian", IT, "", "Messaggio anonimo, inviato il giorno primo marzo alle 0 e 5." },
    { "Dutch pairs", NL, "0201234567", "Bericht van 0 2, 0 1, 23, 45, 67, verzonden op 1 maart om 0 uur 5." },
    { "a name", FR, "[[Banque]]", "Message de Banque , envoyé le 1er mars à 0 heures 5." },
    { "no sender", EN, "", "An anonymous message, sent on March 1 at 12 oh 5 AM." },
};
/* clang-format on */

static struct reader reader_of(const char *text)
{
    return (struct reader){ (const uint8_t *)text, strlen(text) };
}

static void test_text(void **state)
{
    const struct text_case *c = *state;
    struct writer script = { 0 };
    script_text(&script, c->language, reader_of(c->text));
    assert_string_equal(text_trim(writer_string(&script)), c->want);
    writer_free(&script);
}

static void test_heading(void **state)
{
    const struct heading_case *c = *state;
    const struct timestamp past_midnight_in_paris = { 1803855900, 3600 };
    struct writer script = { 0 };
    script_heading(&script, c->language, c->sender, &past_midnight_in_paris);
    assert_string_equal(writer_string(&script), c->want);
    writer_free(&script);
}

static void test_no_text_leaves_markup(void **state)
{
    (void)state;
    static const char *const bits[] = {
        "[", "]", "<", ">", "&", "\001", "\\", "{",  "|", "0", "12",
        ",", " ", "€", "h", "+", "\n",   "é",  "码", "😂", ":", "a"
    };
    uint64_t seed = 6;
    for (int round = 0; round < 3000; round++) {
        struct writer text = { 0 }, script = { 0 };
        for (uint32_t left = unit_random(&seed) % 24; left > 0; left--)
            writer_text(&text, bits[unit_random(&seed) % COUNT_OF(bits)]);
        script_text(&script, language_list[round % LANGUAGE_COUNT],
                    (struct reader){ text.bytes, text.len });
        const char *said = writer_string(&script);
        assert_null(strpbrk(said, "[]<>&\\{}|\001\n"));
        assert_int_equal(text_valid_utf8_len(said, script.len), script.len);
        writer_free(&text);
        writer_free(&script);
    }
}

static void test_voice_follows_the_writing(void **state)
{
    (void)state;
    assert_ptr_equal(script_language(FR, reader_of("明天见 OK")), ZH);
    assert_ptr_equal(script_language(FR, reader_of("Rendez-vous chez 李")), FR);
}

static void test_one_o_clock_is_singular(void **state)
{
    (void)state;
    struct writer script = { 0 };
    script_heading(&script, ES, "", &(struct timestamp){ 1803855900, 7200 });
    assert_string_equal(writer_string(&script),
                        "Mensaje anónimo, enviado el 1 de marzo a la una y 5.");
    writer_free(&script);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_one_o_clock_is_singular),
                                        cmocka_unit_test(test_no_text_leaves_markup),
                                        cmocka_unit_test(test_voice_follows_the_writing) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, texts, test_text);
    RUN_TABLE(failures, headings, test_heading);
    return failures;
}
