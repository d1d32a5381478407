#include "gateway/http/spool.h"

#include "tests/unit/unit.h"

static void fill(struct spool *spool, int lines)
{
    for (int i = 0; i < lines; i++) {
        writer_format(&spool->bytes, "%09d\n", i);
        assert_int_equal(spool_flush(spool, NULL), SMC_OK);
        assert_true(spool->bytes.len <= 1 << 20);
    }
    assert_int_equal(spool_finish(spool, NULL), SMC_OK);
}

static void test_a_short_answer_stays_in_memory(void **state)
{
    (void)state;
    struct spool spool = { 0 };
    fill(&spool, 2);
    assert_null(spool.file);
    assert_string_equal(writer_string(&spool.bytes), "000000000\n000000001\n");
    spool_clear(&spool);
}

static void test_a_long_answer_is_whole_in_the_file(void **state)
{
    (void)state;
    struct spool spool = { 0 };
    char last[16];
    fill(&spool, 250000);
    assert_int_equal(spool.bytes.len, 0);
    assert_int_equal(ftello(spool.file), 2500000);
    assert_int_equal(fseek(spool.file, -10, SEEK_END), 0);
    assert_string_equal(fgets(last, sizeof last, spool.file), "000249999\n");
    spool_clear(&spool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_short_answer_stays_in_memory),
        cmocka_unit_test(test_a_long_answer_is_whole_in_the_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
