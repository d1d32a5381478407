#include "tests/unit/unit.h"

#include <stdlib.h>

#include "gateway/base/text.h"
#include "gateway/locale/keyword.h"
#include "gateway/model/contact_list.h"
#include "gateway/service/subscriber/command/parse.h"

static struct config *config;

/* `want` lists AR, each list's key, each contact and the text; NULL is a refusal. */
static const struct parse_case {
    const char *name; /* what is typed */
    enum verb verb;
    const char *want;
} cases[] = {
    { "  ÉTAT   sms\n", VERB_STATUS, "" },
    { "e\xcc\x81tat\xc2\xa0sms", VERB_STATUS, "" },
    { "STOP TRANSFERT", VERB_END_TRANSFER, "" },
    { "Pub-FT", VERB_OPERATOR_ADS, "" },
    { "sans\xe2\x80\x93pub", VERB_NO_ADS, "" },
    { "stop#", VERB_SUSPEND, "" },
    { "suppr mes listes", VERB_DELETE_LISTS, "" },
    { "suppr*liste*0199000001", VERB_REMOVE_CONTACTS, "[liste]<0199000001>" },
    { "t * 01 99 00 00 012", VERB_TRANSFER, "<01990000012>" },
    { "t*f*+33199007001", VERB_TRANSFER, "<fax 0199007001>" },
    { "CRÉER*Mes-Amis*f*0199007001*0199007001", VERB_CREATE_LIST,
      "[mes amis]<fax 0199007001><0199007001>" },
    { "cl*fax*mail*a@b.fr", VERB_CREATE_LIST, "[fax]<a@b.fr>" },
    { "nom*éééééééééééé*家人", VERB_RENAME_LIST, "[eeeeeeeeeeee][家人]" },
    { "liste*a*b*AR#  *x# \n", VERB_SEND, "AR[a][b]*x# \n" },
    { "ar*jo_t+1@a-b.fr#\nx", VERB_SEND, "AR<jo_t+1@a-b.fr>\nx" },
    { "ａｒ＊０１９９０００００１＃　你好＃＊", VERB_SEND, "AR<0199000001>你好＃＊" },
    { "ｊｏ＠ｂ．ｆｒ＃x", VERB_SEND, "<jo@b.fr>x" },
    { "voir＊　家人　", VERB_SHOW_LIST, "[家人]" },
    { "ar***620#x", VERB_SEND, "AR<**620>x" },
    { "cl*haus***620*21", VERB_CREATE_LIST, "[haus]<**620><21>" },
    { "Aide", VERB_HELP, "" },
    { "HELP", VERB_HELP, "" },
    { "Bloquer * 06 39 98 00 01", VERB_BLOCK, "+33639980001" },
    { "débloquer*Ma Banque", VERB_UNBLOCK, "Ma Banque" },
    { .name = "bloquer" },
    { .name = "bloquer*a*b" },
    { .name = "*2#" },
    { .name = "anmeld" },
    { .name = "" },
    { .name = "*" },
    { .name = "#x" },
    { .name = "ar#x" },
    { .name = "stop*" },
    { .name = "stop#now" },
    { .name = "ar*stop" },
    { .name = "t" },
    { .name = "t*fax" },
    { .name = "t*8888" },
    { .name = "t*0199000001*0199000002" },
    { .name = "tf*a@b.fr" },
    { .name = "tf*01990070011" },
    { .name = "creer*a" },
    { .name = "creer*-*0199000001" },
    { .name = "creer*abcdefghijklm*0199000001" },
    { .name = "voir*a\nb" },
    { .name = "modif*a*0199000001" },
    { .name = "liste*a#  " },
    { .name = "liste#x" },
    { .name = "0199000001#x" },
    { .name = "mail*0199000001#x" },
    { .name = "a@b#x" },
    { .name = "a..b@c.fr#x" },
    { .name = "a@b.fr.#x" },
    { .name = "a@b.fr@c.fr#x" },
    { .name = "a%c.fr@b.fr#x" },
    { .name = "a@b.fr c@d.fr#x" },
    { .name = "é@b.fr#x" },
};

static struct reader over(const char *text)
{
    return (struct reader){ (const uint8_t *)text, strlen(text) };
}

static void test_parse(void **state)
{
    const struct parse_case *c = *state;
    struct keyword_command command;
    struct writer got = { 0 };
    bool parsed = command_parse(config, &language_fr, over(c->name), CHANNEL_NONE, &command);
    assert_int_equal(parsed, c->want != NULL);
    if (!c->want)
        return;
    writer_text(&got, command.wants_report ? "AR" : "");
    for (size_t i = 0; i < command.list_count; i++)
        writer_format(&got, "[%s]", command.lists[i].key);
    for (size_t i = 0; i < command.named.count; i++) {
        writer_text(&got, "<");
        contact_write(config, &language_fr, &command.named.contacts[i], &got);
        writer_text(&got, ">");
    }
    writer_text(&got, command.sender.text);
    writer_bytes(&got, command.text.next, command.text.left);
    assert_int_equal(command.verb, c->verb);
    assert_string_equal(writer_string(&got), c->want);
    contact_list_clear(&command.named);
    writer_free(&got);
}

static void test_nul_cannot_hide_the_rest(void **state)
{
    (void)state;
    struct keyword_command command;
    const struct reader input = { (const uint8_t *)"stop\0transfert", 14 };
    assert_false(command_parse(config, &language_fr, input, CHANNEL_NONE, &command));
}

static void test_box(void **state)
{
    (void)state;
    static const char *const others[] = { "perso*1",     "perso*12#x", "perso#x", "perso*1#",
                                          "perso*1*2#x", "person*1#x", "" };
    int box = BOX_NONE;
    struct reader text;
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_false(keyword_read_box(over(others[i]), &box, &text));
    assert_true(keyword_read_box(over(" Perso * 7 # a#b"), &box, &text));
    assert_int_equal(box, 7);
    assert_int_equal(text.left, 3);
    assert_true(keyword_read_box(over("Postfach＊２＃x"), &box, &text));
    assert_int_equal(box, 2);
}

static const struct own_case {
    const char *name;
    const struct language *language;
    enum verb verb;
} own_keywords[] = {
    { "ANMELD", &language_de, VERB_REGISTER },
    { "abmeld", &language_de, VERB_DEREGISTER },
    { "Liste löschen*a", &language_de, VERB_DELETE_LIST },
    { "etat sms", &language_de, VERB_STATUS },
    { "*2#", &language_en, VERB_ALWAYS_SPEAK },
    { " #2# ", &language_en, VERB_REGISTER },
    { "reset", &language_en, VERB_DEREGISTER },
    { "Añadir*a*0199000001", &language_es, VERB_ADD_CONTACTS },
    { "blocca*0199000001", &language_it, VERB_BLOCK },
    { "geen reclame", &language_nl, VERB_NO_ADS },
    { "群发＊家人＃你好", &language_zh, VERB_SEND },
};

static void test_own_keyword(void **state)
{
    const struct own_case *c = *state;
    struct keyword_command command;
    assert_true(command_parse(config, c->language, over(c->name), CHANNEL_NONE, &command));
    assert_int_equal(command.verb, c->verb);
    contact_list_clear(&command.named);
}

static const struct complaint_case {
    const char *name;
    struct complaint want;
} complaints[] = {
    { "bonjour", { PHRASE_WRONG_KEYWORD, "" } },
    { "voir", { PHRASE_WRONG_ARGUMENTS, "" } },
    { "liste*a", { PHRASE_WRONG_NO_TEXT, "" } },
    { "stop#secret", { PHRASE_WRONG_TEXT, "" } },
    { "t*01990", { PHRASE_WRONG_CONTACT, "01990" } },
    { "voir*abcdefghijklm", { PHRASE_WRONG_NAME, "12" } },
};

static void test_complaint(void **state)
{
    const struct complaint_case *c = *state;
    struct keyword_command command;
    assert_false(command_parse(config, &language_fr, over(c->name), CHANNEL_NONE, &command));
    assert_int_equal(command.complaint.phrase, c->want.phrase);
    assert_string_equal(command.complaint.value, c->want.value);
}

static void test_whatever_is_accepted_is_usable(void **state)
{
    (void)state;
    static const char *const pieces[] = { "*", "*",     "*",      "#",          " ",  "ar",   "fax",
                                          "t", "liste", "a@b.fr", "0199000001", "cl", "\r\n", "é" };
    static const enum channel media[] = { CHANNEL_NONE, CHANNEL_FAX, CHANNEL_MAIL };
    uint64_t seed = 27;
    int accepted = 0;
    for (int round = 0; round < 20000; round++) {
        struct writer typed = { 0 };
        struct keyword_command command;
        for (uint32_t count = unit_random(&seed) % 8; count > 0; count--)
            writer_text(&typed, pieces[unit_random(&seed) % COUNT_OF(pieces)]);
        if (command_parse(config, &language_fr, (struct reader){ typed.bytes, typed.len },
                          media[round % 3], &command)) {
            accepted++;
            assert_int_equal(command.verb == VERB_SEND, command.text.left > 0);
            assert_true(command.named.count + command.list_count > 0);
            for (size_t i = 0; i < command.named.count; i++)
                assert_null(strpbrk(command.named.contacts[i].address, " \r\n*#"));
        }
        contact_list_clear(&command.named);
        writer_free(&typed);
    }
    assert_true(accepted > 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_nul_cannot_hide_the_rest),
        cmocka_unit_test(test_box),
        cmocka_unit_test(test_whatever_is_accepted_is_usable),
    };
    struct fault fault;
    if (config_load(&(struct config_source){ 0 }, &config, &fault) != SMC_OK)
        return EXIT_FAILURE;
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, cases, test_parse);
    RUN_TABLE(failures, own_keywords, test_own_keyword);
    RUN_TABLE(failures, complaints, test_complaint);
    config_free(config);
    return failures;
}
