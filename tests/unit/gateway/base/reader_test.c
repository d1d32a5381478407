#include "tests/unit/unit.h"

#include "gateway/base/reader.h"

static void test_byte_orders(void **state)
{
    static const uint8_t bytes[] = { 1, 2, 3, 4, 0xf5, 6, 7, 8 };
    struct reader r = { bytes, sizeof bytes };
    uint16_t big = 0, little = 0;
    uint32_t wide = 0;
    (void)state;
    assert_true(reader_be16(&r, &big) && reader_le16(&r, &little) && reader_be32(&r, &wide));
    assert_int_equal(big, 0x0102);
    assert_int_equal(little, 0x0403);
    assert_int_equal(wide, 0xf5060708);
    assert_int_equal(r.left, 0);
}

static void test_short_input_changes_nothing(void **state)
{
    static const uint8_t bytes[] = { 3, 'a', 'b' };
    struct reader r = { bytes, sizeof bytes }, value = { 0 };
    uint32_t wide = 7;
    (void)state;
    assert_false(reader_be32(&r, &wide));
    assert_false(reader_lv(&r, &value));
    assert_false(reader_take(&r, SIZE_MAX, &value));
    assert_int_equal(wide, 7);
    assert_null(value.next);
    assert_ptr_equal(r.next, bytes);
    assert_int_equal(r.left, sizeof bytes);
}

static void test_length_and_value(void **state)
{
    static const uint8_t bytes[] = { 2, 0, 'a', 0 };
    struct reader r = { bytes, sizeof bytes }, value = { 0 };
    (void)state;
    assert_true(reader_lv(&r, &value));
    assert_ptr_equal(value.next, bytes + 1);
    assert_int_equal(value.left, 2);
    assert_true(reader_lv(&r, &value));
    assert_int_equal(value.left, 0);
    assert_false(reader_lv(&r, &value));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_byte_orders),
        cmocka_unit_test(test_short_input_changes_nothing),
        cmocka_unit_test(test_length_and_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
