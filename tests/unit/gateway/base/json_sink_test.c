#include "gateway/base/json_sink.h"

#include <string.h>

#include "tests/unit/unit.h"

static void fill(struct json_sink *sink, const char *bytes, size_t len, int64_t number)
{
    json_sink_string(sink, "string", bytes, len);
    json_sink_integer(sink, "number", number);
    json_sink_null(sink, "none");
    json_sink_true(sink, "yes");
}

static void assert_text_is_janssons(const char *bytes, size_t len, int64_t number)
{
    struct writer direct = { 0 }, from_tree = { 0 };
    struct json_sink tree = { .object = json_object() };
    fill(&tree, bytes, len, number);
    json_write(&from_tree, tree.object);
    writer_u8(&direct, '{');
    fill(&(struct json_sink){ .text = &direct }, bytes, len, number);
    writer_u8(&direct, '}');
    assert_string_equal(writer_string(&direct), writer_string(&from_tree));
    json_decref(tree.object);
    writer_free(&direct);
    writer_free(&from_tree);
}

static void test_text_equals_the_tree(void **state)
{
    (void)state;
    for (int byte = 0; byte <= UINT8_MAX; byte++)
        assert_text_is_janssons((char[]){ 'a', (char)byte, 'z' }, 3, byte - 20);
    assert_text_is_janssons("", 0, INT64_MAX);
    assert_text_is_janssons("été 你", strlen("été 你"), INT64_MIN);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_text_equals_the_tree) };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
