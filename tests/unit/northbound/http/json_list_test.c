#include "tests/unit/unit.h"

#include "northbound/http/json_list.h"

static const char SAMPLE[] =
    " { \"l\\u0069st\" :[{\"a\":[1,\"],\"]} , -1.5e3,\"\xc3\xa9\",null,12,true ]}\r\n";

/* NULL when it is refused. */
static json_t *read_in_pieces(const char *text, size_t len)
{
    struct json_list list = json_list_open((struct reader){ (const uint8_t *)text, len }, "list");
    json_t *items = json_array();
    for (json_t *item; (item = json_list_next(&list));)
        json_array_append_new(items, item);
    if (list.state == JSON_LIST_ENDED)
        return items;
    json_decref(items);
    return NULL;
}

static bool agrees_with_jansson(const char *text, size_t len)
{
    json_t *whole = json_loadb(text, len, JSON_REJECT_DUPLICATES, NULL);
    json_t *want = json_object_get(whole, "list"), *got = read_in_pieces(text, len);
    bool good = json_object_size(whole) == 1 && json_array_size(want) > 0;
    bool agrees = good ? json_equal(got, want) : !got;
    json_decref(whole);
    json_decref(got);
    return agrees;
}

static void test_items_come_in_order(void **state)
{
    (void)state;
    json_t *items = read_in_pieces(SAMPLE, strlen(SAMPLE));
    assert_int_equal(json_array_size(items), 6);
    assert_int_equal(json_integer_value(json_array_get(items, 4)), 12);
    json_decref(items);
}

static void test_every_cut_and_changed_byte(void **state)
{
    (void)state;
    char text[sizeof SAMPLE];
    size_t len = strlen(SAMPLE);
    for (size_t at = 0; at < len; at++) {
        assert_true(agrees_with_jansson(SAMPLE, at));
        memcpy(text, SAMPLE, sizeof text);
        for (int byte = 1; byte < 256; byte++) {
            text[at] = (char)byte;
            if (!agrees_with_jansson(text, len))
                fail_msg("byte 0x%02x at %zu", byte, at);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_items_come_in_order),
                                        cmocka_unit_test(test_every_cut_and_changed_byte) };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
