#include "tests/unit/unit.h"

#include "gateway/base/text.h"
#include "gateway/base/writer.h"
#include "northbound/modem/at_error.h"

static const struct split_case {
    const char *name, *input;
    const char *lines; /* a letter for each line's kind, its text, and | */
} split_cases[] = {
    { "an answer", "\r\n+CSQ: 20,99\r\n\r\nOK\r\n", "R+CSQ: 20,99|OOK|" },
    { "echo", "AT+CSQ\r\r\nOK\r\n", "AAT+CSQ|OOK|" },
    { "a prompt has no line ending", "\r\n> ", "P>|" },
    { "an indication after the prompt", "> \r\n+CMTI: \"SM\",7\r\n", "P>|R+CMTI: \"SM\",7|" },
    { "the echo of a PDU is no PDU", "0011AB\x1a\r\n0791ab\r\n", "A0011AB|H0791ab|" },
    { "errors", "ERROR\n+CMS ERROR: 500\n+CME ERROR:10\n",
      "EERROR|E+CMS ERROR: 500|E+CME ERROR:10|" },
    { "noise on a fresh port", "\xff\xfe\x01OK\r", "OOK|" },
    { "bytes that are not text", "RI\xc3NG \r", "?RI?NG|" },
    { "> inside a line", "+COPS: 0,0,\"a>b\"\r", "R+COPS: 0,0,\"a>b\"|" },
    { "an unfinished line", "+CMGS: 4", "" },
};

static void test_split(void **state)
{
    const struct split_case *c = *state;
    size_t len = strlen(c->input);
    for (size_t piece = 1; piece <= len; piece++) {
        struct at_splitter splitter = { 0 };
        struct writer seen = { 0 };
        struct at_line line;
        for (size_t at = 0; at < len; at += piece) {
            struct reader input = { (const uint8_t *)c->input + at,
                                    len - at < piece ? len - at : piece };
            while (at_split(&splitter, &input, &line))
                writer_format(&seen, "%c%s|", "OEPRHA?"[line.kind], line.text);
        }
        assert_string_equal(writer_string(&seen), c->lines);
        writer_free(&seen);
    }
}

static void test_an_endless_line_is_cut_and_the_next_is_whole(void **state)
{
    (void)state;
    char text[4 * AT_LINE_MAX];
    memset(text, 'x', sizeof text);
    text_copy(text + sizeof text - 5, 5, "\rOK\r");
    struct reader input = { (const uint8_t *)text, strlen(text) };
    struct at_splitter splitter = { 0 };
    struct at_line line;
    assert_true(at_split(&splitter, &input, &line));
    assert_int_equal(strlen(line.text), AT_LINE_MAX);
    assert_true(at_split(&splitter, &input, &line));
    assert_int_equal(line.kind, AT_OK);
}

static void test_arguments(void **state)
{
    (void)state;
    const struct at_line line = { AT_RESULT, "+CMGL:7, 1,\"Smith, J\",,23" };
    char text[16];
    assert_true(at_is(&line, "+CMGL"));
    assert_false(at_is(&line, "+CMG"));
    assert_int_equal(at_number(&line, 0), 7);
    assert_int_equal(at_number(&line, 1), 1);
    assert_string_equal(at_text(&line, 2, text, sizeof text), "Smith, J");
    assert_int_equal(at_number(&line, 2), AT_NO_NUMBER);
    assert_int_equal(at_number(&line, 3), AT_NO_NUMBER);
    assert_int_equal(at_last_number(&line), 23);
    assert_string_equal(at_text(&line, 5, text, sizeof text), "");
}

static const struct error_case {
    const char *name;
    enum at_blame blame;
    enum cause cause;
} error_cases[] = {
    { "+CMS ERROR: 1", AT_BLAME_MESSAGE, CAUSE_UNASSIGNED },
    { "+CMS ERROR: 304", AT_BLAME_MESSAGE, CAUSE_INCOMPATIBLE },
    { "+CMS ERROR: 330", AT_BLAME_MODEM, CAUSE_POSTPONED },
    { "+CMS ERROR: 42", AT_BLAME_MOMENT, CAUSE_NETWORK },
    { "+CME ERROR: 30", AT_BLAME_MOMENT, CAUSE_NETWORK }, /* +CMS ERROR: 30 is final */
    { "+CMS ERROR: 2172", AT_BLAME_MOMENT, CAUSE_NETWORK },
    { "+CMS ERROR: unknown error", AT_BLAME_MOMENT, CAUSE_NETWORK },
    { "ERROR", AT_BLAME_MOMENT, CAUSE_NETWORK },
};

static void test_error(void **state)
{
    const struct error_case *c = *state;
    struct at_line line = { .kind = AT_ERROR };
    TEXT_COPY(line.text, c->name);
    struct at_error error = at_error_of(&line);
    assert_int_equal(error.blame, c->blame);
    assert_int_equal(error.cause, c->cause);
    assert_true(text_starts_with(error.text, c->name));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_an_endless_line_is_cut_and_the_next_is_whole),
        cmocka_unit_test(test_arguments),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, split_cases, test_split);
    RUN_TABLE(failures, error_cases, test_error);
    return failures;
}
