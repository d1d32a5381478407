#include "tests/unit/unit.h"

#include "gateway/base/writer.h"

static void test_byte_orders(void **state)
{
    struct writer w = { 0 };
    (void)state;
    writer_u8(&w, 1);
    writer_be16(&w, 0x0203);
    writer_le16(&w, 0x0504);
    writer_be32(&w, 0x06070809);
    writer_be64(&w, 0x0a0b0c0d0e0f10ff);
    assert_int_equal(w.len, 17);
    assert_memory_equal(w.bytes, "\1\2\3\4\5\6\7\10\11\12\13\14\15\16\17\20\377", 17);
    writer_free(&w);
}

static void test_growth(void **state)
{
    struct writer w = { 0 };
    (void)state;
    assert_string_equal(writer_string(&w), "");
    for (int i = 0; i < 5000; i++)
        writer_format(&w, "%04d", i);
    writer_hex(&w, (const uint8_t[]){ 0x0a, 0xf0 }, 2);
    assert_int_equal(w.len, 20004);
    assert_string_equal(writer_string(&w) + 19992, "499849990af0");
    writer_free(&w);
    writer_text(&w, "again");
    assert_string_equal(writer_string(&w), "again");
    writer_free(&w);
}

static void test_overflow_leaves_no_gap(void **state)
{
    char array[4];
    struct writer w = WRITER_OVER(array, sizeof array);
    (void)state;
    writer_text(&w, "ab");
    writer_text(&w, "cde");
    writer_u8(&w, 'f');
    assert_true(w.overflowed);
    assert_string_equal(writer_string(&w), "ab");
}

static void test_full_array_needs_room_for_nul(void **state)
{
    char array[4];
    struct writer w = WRITER_OVER(array, sizeof array);
    (void)state;
    writer_text(&w, "abcd");
    assert_false(w.overflowed);
    assert_string_equal(writer_string(&w), "abc");
    assert_true(w.overflowed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_byte_orders),
        cmocka_unit_test(test_growth),
        cmocka_unit_test(test_overflow_leaves_no_gap),
        cmocka_unit_test(test_full_array_needs_room_for_nul),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
