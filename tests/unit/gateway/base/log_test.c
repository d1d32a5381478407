#include "tests/unit/unit.h"

#include <jansson.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "gateway/base/log.h"

/* What a debug line and a warning with this value write, at the level info. */
static const char *logged(const char *format, const char *value)
{
    static char text[8192];
    int saved = dup(STDERR_FILENO), capture = memfd_create("log", 0);
    dup2(capture, STDERR_FILENO);
    log_configure("north", "info", format);
    log_debug("hidden");
    log_warning("it happened", LOG_TEXT("who", value), LOG_INT("n", -3));
    dup2(saved, STDERR_FILENO);
    memset(text, 0, sizeof text);
    assert_true(pread(capture, text, sizeof text - 1, 0) > 0);
    close(capture);
    close(saved);
    return text;
}

static const struct value_case {
    const char *name, *value, *as_text, *from_json;
} values[] = {
    { "plain", "+33199000001", "+33199000001", "+33199000001" },
    { "empty", "", "\"\"", "" },
    { "second line", "a\nb=\"c\\", "\"a\\nb=\\\"c\\\\\"", "a\nb=\"c\\" },
    { "terminal codes", "\033[2J\xc2\x9b", "\"\\u001b[2J\\u009b\"", "\033[2J\xc2\x9b" },
    { "bad UTF-8", "é\xff", "\"é?\"", "é?" },
};

static void test_value(void **state)
{
    const struct value_case *c = *state;
    char *want = memory_format(" warning north: it happened who=%s n=-3\n", c->as_text);
    assert_string_equal(strchr(logged("text", c->value), ' '), want);
    free(want);

    const char *time, *level, *role, *event, *who;
    int n;
    json_t *line = json_loads(logged("json", c->value), 0, NULL);
    assert_int_equal(json_unpack(line, "{ss ss ss ss ss si !}", "time", &time, "level", &level,
                                 "role", &role, "event", &event, "who", &who, "n", &n),
                     0);
    assert_string_equal(event, "it happened");
    assert_string_equal(who, c->from_json);
    assert_int_equal(n, -3);
    json_decref(line);
}

static void test_long_value_is_cut(void **state)
{
    char value[5000] = "";
    (void)state;
    memset(value, 'x', sizeof value - 1);
    assert_string_equal(strchr(logged("text", value), '"') + 1023, "x...\" n=-3\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_long_value_is_cut) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, values, test_value);
    return failures;
}
